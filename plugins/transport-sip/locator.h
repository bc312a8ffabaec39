/*
 * The addresses of a hop, in the order of RFC 3263. Each name is looked up only when all before it
 * have failed, so a dead DNS server for the reserve does not delay the first choice.
 */
#pragma once

#include "hop.h"

struct destination {
    union address address;
    enum protocol protocol;
};

enum search {
    SEARCH_FOUND,
    SEARCH_WAITING, /* until `ready` is called, which may have happened already */
    SEARCH_OVER,
};

struct locator;

/* A large request goes over TCP before UDP, unless the URI asks for UDP. NULL if memory is short.
 */
struct locator *locator_new(struct resolver *resolver, const struct hop *hop, bool is_large,
                            void (*ready)(void *context), void *context);
void locator_free(struct locator *locator);

enum search locator_next(struct locator *locator, struct destination *destination);
bool locator_has_more(const struct locator *locator);

/* For an address at which TLS has failed: the ways without it, to be tried last. */
void locator_add_plain(struct locator *locator, union address address);

/* Why the last look-up found nothing, or NULL. */
const char *locator_failure(const struct locator *locator);
