/* Certificates by URI. Only those that an authority stands behind get in. For the event loop. */
#pragma once

#include "common/bytes.h"

/* A zeroed one is empty. */
struct cache {
    struct cached {
        char *uri; /* and after its NUL, the certificates */
        bytes certificates;
        int64_t stored;
    } entries[512];
};

/* NULL if there is none, however old. */
const struct cached *cache_find(const struct cache *cache, const char *uri);

/* When it is full, the oldest goes. */
void cache_put(struct cache *cache, const char *uri, bytes certificates, int64_t now);
void cache_clear(struct cache *cache);
