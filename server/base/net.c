#include "base/net.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum { IPV4_OFFSET = 12 };

static const struct address ipv4_mapped = {{[10] = 0xFF, [11] = 0xFF}};

union socket_address {
    struct sockaddr any;
    struct sockaddr_in ipv4;
    struct sockaddr_in6 ipv6;
};

bool address_parse(struct span text, struct address *address)
{
    char copy[INET6_ADDRSTRLEN];

    if (text.size >= sizeof copy)
        return false;
    snprintf(copy, sizeof copy, "%.*s", SPAN_ARGS(text));
    *address = ipv4_mapped;
    return inet_pton(AF_INET, copy, address->bytes + IPV4_OFFSET) == 1 ||
           inet_pton(AF_INET6, copy, address->bytes) == 1;
}

bool address_is_ipv4(struct address address)
{
    return memcmp(address.bytes, ipv4_mapped.bytes, IPV4_OFFSET) == 0;
}

bool address_is_loopback(struct address address)
{
    if (address_is_ipv4(address))
        return address.bytes[IPV4_OFFSET] == 127;
    return memcmp(address.bytes, &in6addr_loopback, sizeof address.bytes) == 0;
}

struct address address_block(struct address address)
{
    if (!address_is_ipv4(address))
        memset(address.bytes + 8, 0, 8);
    return address;
}

bool network_parse(struct span text, struct network *network)
{
    bool has_prefix = span_find_byte(text, '/');
    struct span address = span_take_until(&text, '/');
    int width = span_find_byte(address, ':') ? 128 : 32;
    int64_t prefix = width;

    if (!address_parse(address, &network->address))
        return false;
    if (has_prefix && (!span_to_integer(text, &prefix) || prefix > width))
        return false;
    network->prefix = 128 - width + (int)prefix;
    return true;
}

bool network_contains(struct network network, struct address address)
{
    size_t whole_bytes = (size_t)network.prefix / 8;
    int other_bits = network.prefix % 8;

    if (memcmp(network.address.bytes, address.bytes, whole_bytes) != 0)
        return false;
    if (other_bits == 0)
        return true;
    return (network.address.bytes[whole_bytes] ^ address.bytes[whole_bytes]) >> (8 - other_bits) ==
           0;
}

bool networks_contain(const string_list *networks, struct address address)
{
    struct network network;

    for (size_t i = 0; i < networks->count; i++) {
        if (network_parse(span_of(networks->items[i]), &network) &&
            network_contains(network, address))
            return true;
    }
    return false;
}

bool endpoint_parse(struct span text, struct endpoint *endpoint)
{
    const char *colon = text.size ? memrchr(text.data, ':', text.size) : NULL;
    int64_t port;

    if (!colon || !span_to_integer(span_between(colon + 1, span_end(text)), &port))
        return false;

    struct span host = span_between(text.data, colon);
    struct span address = span_unwrap(host, '[', ']');
    bool bracketed = address.size != host.size;
    if (port > UINT16_MAX || bracketed != (span_find_byte(address, ':') != NULL))
        return false;
    endpoint->port = (uint16_t)port;
    return address_parse(address, &endpoint->address);
}

struct endpoint endpoint_from_socket(const struct sockaddr *socket_address)
{
    struct endpoint endpoint = {.address = ipv4_mapped};
    union socket_address copy;

    if (socket_address->sa_family == AF_INET6) {
        memcpy(&copy.ipv6, socket_address, sizeof copy.ipv6);
        memcpy(endpoint.address.bytes, &copy.ipv6.sin6_addr, sizeof copy.ipv6.sin6_addr);
        endpoint.port = ntohs(copy.ipv6.sin6_port);
    } else {
        memcpy(&copy.ipv4, socket_address, sizeof copy.ipv4);
        memcpy(endpoint.address.bytes + IPV4_OFFSET, &copy.ipv4.sin_addr, 4);
        endpoint.port = ntohs(copy.ipv4.sin_port);
    }
    return endpoint;
}

struct endpoint_text endpoint_format(struct endpoint endpoint)
{
    struct endpoint_text result;
    char address[INET6_ADDRSTRLEN];

    if (address_is_ipv4(endpoint.address)) {
        inet_ntop(AF_INET, endpoint.address.bytes + IPV4_OFFSET, address, sizeof address);
        snprintf(result.text, sizeof result.text, "%s:%u", address, endpoint.port);
    } else {
        inet_ntop(AF_INET6, endpoint.address.bytes, address, sizeof address);
        snprintf(result.text, sizeof result.text, "[%s]:%u", address, endpoint.port);
    }
    return result;
}

static socklen_t to_socket_address(struct endpoint endpoint, union socket_address *result)
{
    memset(result, 0, sizeof *result);
    if (address_is_ipv4(endpoint.address)) {
        result->ipv4.sin_family = AF_INET;
        result->ipv4.sin_port = htons(endpoint.port);
        memcpy(&result->ipv4.sin_addr, endpoint.address.bytes + IPV4_OFFSET, 4);
        return sizeof result->ipv4;
    }
    result->ipv6.sin6_family = AF_INET6;
    result->ipv6.sin6_port = htons(endpoint.port);
    memcpy(&result->ipv6.sin6_addr, endpoint.address.bytes, sizeof result->ipv6.sin6_addr);
    return sizeof result->ipv6;
}

static bool bind_socket(int descriptor, int type, union socket_address *address, socklen_t size)
{
    const int on = 1;

    /* Not for UDP, where it would let a second server take the same port without a word. */
    if (type == SOCK_STREAM)
        setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    if (address->any.sa_family == AF_INET6)
        setsockopt(descriptor, IPPROTO_IPV6, IPV6_V6ONLY, &on, sizeof on);

    if (bind(descriptor, &address->any, size) < 0)
        return false;
    if (type == SOCK_STREAM && listen(descriptor, SOMAXCONN) < 0)
        return false;
    return getsockname(descriptor, &address->any, &size) == 0;
}

int net_listen(int type, struct endpoint *endpoint, struct error *error)
{
    struct endpoint_text name = endpoint_format(*endpoint);
    union socket_address address;
    socklen_t size = to_socket_address(*endpoint, &address);
    int descriptor = socket(address.any.sa_family, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

    if (descriptor >= 0 && bind_socket(descriptor, type, &address, size)) {
        *endpoint = endpoint_from_socket(&address.any);
        return descriptor;
    }
    error_set(error, "cannot listen on %s %s: %m", type == SOCK_STREAM ? "TCP" : "UDP", name.text);
    if (descriptor >= 0)
        close(descriptor);
    return -1;
}
