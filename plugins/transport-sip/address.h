/* Socket addresses as SIP and the log write them. */
#pragma once

#include "sip.h"

struct address_text {
    char text[INET6_ADDRSTRLEN + 8];
};

struct address_text address_host(const union address *address);
struct address_text address_with_port(const union address *address);
uint16_t address_port(const union address *address);
