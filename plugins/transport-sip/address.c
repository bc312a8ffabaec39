#include "address.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>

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

void address_set_port(union address *address, uint16_t port)
{
    if (is_ipv6(address))
        address->ipv6.sin6_port = htons(port);
    else
        address->ipv4.sin_port = htons(port);
}

socklen_t address_size(const union address *address)
{
    return is_ipv6(address) ? sizeof address->ipv6 : sizeof address->ipv4;
}

bool address_read(union address *address, const char *host, uint16_t port)
{
    *address = (union address){.ipv6 = {.sin6_family = strchr(host, ':') ? AF_INET6 : AF_INET}};
    address_set_port(address, port);
    if (is_ipv6(address))
        return inet_pton(AF_INET6, host, &address->ipv6.sin6_addr) == 1;
    return inet_pton(AF_INET, host, &address->ipv4.sin_addr) == 1;
}

bool address_read_endpoint(union address *address, const char *endpoint)
{
    const char *colon = endpoint ? strrchr(endpoint, ':') : NULL;
    struct address_text host;

    if (!colon)
        return false;

    int bracket = *endpoint == '[';
    snprintf(host.text, sizeof host.text, "%.*s", (int)(colon - endpoint) - 2 * bracket,
             endpoint + bracket);
    return address_read(address, host.text, (uint16_t)strtol(colon + 1, NULL, 10));
}
