#include "fetch-https/addresses.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/bytes.h"

enum { IPV4_OFFSET = 12, IPV4_PREFIX = 96 };

/* What IANA's special-purpose registries hold that is not globally reachable, and multicast. */
static const struct {
    const char *networks;
    const char *kind;
} special[] = {
    {"127.0.0.0/8, ::1", "a loopback address"},
    {"10.0.0.0/8, 172.16.0.0/12, 192.168.0.0/16, 100.64.0.0/10, fc00::/7", "a private address"},
    {"169.254.0.0/16, fe80::/10", "a link-local address"},
    {"224.0.0.0/4, ff00::/8", "a multicast address"},
    {"192.0.2.0/24, 198.51.100.0/24, 203.0.113.0/24, 2001:db8::/32, 3fff::/20",
     "an address for documentation"},
    {"0.0.0.0/8, 192.0.0.0/24, 192.88.99.0/24, 198.18.0.0/15, 240.0.0.0/4, 2001::/23, 2002::/16",
     "a reserved address"},
};

static struct in6_addr map_ipv4(const void *ipv4)
{
    struct in6_addr address = {.s6_addr = {[10] = 0xFF, [11] = 0xFF}};

    memcpy(address.s6_addr + IPV4_OFFSET, ipv4, 4);
    return address;
}

struct in6_addr address_of_socket(const struct sockaddr *socket_address)
{
    struct sockaddr_in6 ipv6;
    struct sockaddr_in ipv4;

    if (socket_address->sa_family == AF_INET6) {
        memcpy(&ipv6, socket_address, sizeof ipv6);
        return ipv6.sin6_addr;
    }
    memcpy(&ipv4, socket_address, sizeof ipv4);
    return map_ipv4(&ipv4.sin_addr);
}

bool address_read(const char *text, struct in6_addr *address)
{
    struct in_addr ipv4;

    if (inet_pton(AF_INET, text, &ipv4) != 1)
        return inet_pton(AF_INET6, text, address) == 1;
    *address = map_ipv4(&ipv4);
    return true;
}

struct address_text address_write(struct in6_addr address)
{
    struct address_text written;

    if (IN6_IS_ADDR_V4MAPPED(&address))
        inet_ntop(AF_INET, address.s6_addr + IPV4_OFFSET, written.text, sizeof written.text);
    else
        inet_ntop(AF_INET6, &address, written.text, sizeof written.text);
    return written;
}

static bool is_in_network(struct in6_addr address, bytes network)
{
    struct address_text base_text;
    struct in6_addr base;
    bytes base_part = bytes_take(&network, '/');
    long prefix = network.size ? strtol(network.data, NULL, 10) : 128;

    snprintf(base_text.text, sizeof base_text.text, "%.*s", BYTES_ARGS(base_part));
    if (!address_read(base_text.text, &base))
        return false;
    if (network.size && !bytes_contain(base_part, ':'))
        prefix += IPV4_PREFIX;
    /* ::/0 is all of IPv6, and none of IPv4. */
    if (IN6_IS_ADDR_V4MAPPED(&address) && prefix < IPV4_PREFIX)
        return false;
    for (long bit = 0; bit < prefix && bit < 128; bit++) {
        if ((address.s6_addr[bit / 8] ^ base.s6_addr[bit / 8]) & (0x80 >> bit % 8))
            return false;
    }
    return true;
}

static bool is_in(struct in6_addr address, const char *networks)
{
    for (bytes rest = bytes_of(networks); rest.size;) {
        if (is_in_network(address, bytes_trim(bytes_take(&rest, ','))))
            return true;
    }
    return false;
}

const char *address_objection(struct in6_addr address, const char *allowed)
{
    /* A NAT64 gateway (RFC 6052) leads to the IPv4 address within. */
    if (is_in(address, "64:ff9b::/96"))
        address = map_ipv4(address.s6_addr + IPV4_OFFSET);
    if (is_in(address, allowed))
        return NULL;
    for (size_t i = 0; i < COUNT_OF(special); i++) {
        if (is_in(address, special[i].networks))
            return special[i].kind;
    }
    return is_in(address, "0.0.0.0/0, 2000::/3") ? NULL : "a reserved address";
}
