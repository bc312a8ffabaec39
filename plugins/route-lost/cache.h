/* The latest mappings, by the request that brought each. A zeroed cache is empty. */
#pragma once

#include <openssl/sha.h>

#include "response.h"

enum { CACHE_SIZE = 1024 };

struct cache {
    struct cached {
        unsigned char key[SHA256_DIGEST_LENGTH];
        struct response response;
    } items[CACHE_SIZE];
    size_t next; /* to be replaced */
};

/* Also one that has expired. */
const struct response *cache_find(const struct cache *cache, const char *request);

/* An answer that may not be kept makes it forget the one before. */
void cache_update(struct cache *cache, const char *request, const struct response *response);
