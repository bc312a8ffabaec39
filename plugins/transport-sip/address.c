#include "address.h"

#include <arpa/inet.h>
#include <stdio.h>

static bool is_ipv6(const union address *address)
{
    return address->any.sa_family == AF_INET6;
}

struct address_text address_host(const union address *address)
{
    struct address_text host = {""};

    if (is_ipv6(address))
        inet_ntop(AF_INET6, &address->ipv6.sin6_addr, host.text, sizeof host.text);
    else
        inet_ntop(AF_INET, &address->ipv4.sin_addr, host.text, sizeof host.text);
    return host;
}

struct address_text address_with_port(const union address *address)
{
    struct address_text both;

    snprintf(both.text, sizeof both.text, is_ipv6(address) ? "[%.45s]:%u" : "%.45s:%u",
             address_host(address).text, address_port(address));
    return both;
}

uint16_t address_port(const union address *address)
{
    return ntohs(is_ipv6(address) ? address->ipv6.sin6_port : address->ipv4.sin_port);
}
