/* Socket addresses as SIP and the log write them. */
#pragma once

#include "sip.h"

struct address_text {
    char text[INET6_ADDRSTRLEN + 8];
};

struct address_text address_host(const union address *address);
struct address_text address_with_port(const union address *address);
uint16_t address_port(const union address *address);
void address_set_port(union address *address, uint16_t port);
socklen_t address_size(const union address *address);

/* False if `host` is a name. */
bool address_read(union address *address, const char *host, uint16_t port);

/* What address_with_port() wrote. It may be NULL. */
bool address_read_endpoint(union address *address, const char *endpoint);
