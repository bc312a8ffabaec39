/* IP addresses, networks and listening sockets. Names are never looked up here. */
#pragma once

#include <netinet/in.h>

#include "base/arena.h"
#include "base/error.h"

/* IPv6, or IPv4 mapped into it, so that one comparison serves both. */
struct address {
    uint8_t bytes[16];
};

struct network {
    struct address address;
    int prefix; /* in bits of `address` */
};

struct endpoint {
    struct address address;
    uint16_t port;
};

struct endpoint_text {
    char text[INET6_ADDRSTRLEN + 8];
};

bool address_parse(struct span text, struct address *address);
bool address_is_ipv4(struct address address);
bool address_is_loopback(struct address address);

/* What one machine can use: its IPv4 address, or its IPv6 /64. */
struct address address_block(struct address address);

/* ADDRESS/PREFIX, or an address alone. */
bool network_parse(struct span text, struct network *network);
bool network_contains(struct network network, struct address address);
bool networks_contain(const string_list *networks, struct address address);

/* 192.0.2.1:5060 or [2001:db8::1]:5060. */
bool endpoint_parse(struct span text, struct endpoint *endpoint);
struct endpoint endpoint_from_socket(const struct sockaddr *socket_address);
struct endpoint_text endpoint_format(struct endpoint endpoint);

/*
 * Returns a non-blocking socket of `type`, or -1. Port 0 asks for a free port, and `endpoint` then
 * says which it is. An IPv6 socket takes no IPv4, so that both wildcards can be listed.
 */
int net_listen(int type, struct endpoint *endpoint, struct error *error);
