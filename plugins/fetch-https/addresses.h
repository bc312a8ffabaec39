/* Which addresses a stranger's URI may lead to. Pure functions, for any thread. */
#pragma once

#include <netinet/in.h>
#include <stdbool.h>

/* An address is IPv6, or IPv4 mapped into it. */
struct in6_addr address_of_socket(const struct sockaddr *socket_address);
bool address_read(const char *text, struct in6_addr *address);

struct address_text {
    char text[INET6_ADDRSTRLEN];
};

struct address_text address_write(struct in6_addr address);

/*
 * NULL if the address is public or in `allowed`, a comma-separated list of networks or NULL. Else
 * what it is, as in "a private address".
 */
const char *address_objection(struct in6_addr address, const char *allowed);
