#include "identity-stir/cache.h"

#include <stdlib.h>

const struct cached *cache_find(const struct cache *cache, const char *uri)
{
    for (size_t i = 0; i < COUNT_OF(cache->entries); i++) {
        if (cache->entries[i].uri && strcmp(cache->entries[i].uri, uri) == 0)
            return &cache->entries[i];
    }
    return NULL;
}

static struct cached *place_for(struct cache *cache, const char *uri)
{
    const struct cached *known = cache_find(cache, uri);
    struct cached *oldest = cache->entries;

    if (known)
        return &cache->entries[known - cache->entries];
    for (size_t i = 1; i < COUNT_OF(cache->entries); i++) {
        if (cache->entries[i].stored < oldest->stored)
            oldest = &cache->entries[i];
    }
    return oldest;
}

void cache_put(struct cache *cache, const char *uri, bytes certificates, int64_t now)
{
    struct cached *place = place_for(cache, uri);
    size_t uri_size = strlen(uri) + 1;
    char *copy = malloc(uri_size + certificates.size);

    if (!copy)
        return;
    memcpy(copy, uri, uri_size);
    memcpy(copy + uri_size, certificates.data, certificates.size);
    free(place->uri);
    *place = (struct cached){copy, {copy + uri_size, certificates.size}, now};
}

void cache_clear(struct cache *cache)
{
    for (size_t i = 0; i < COUNT_OF(cache->entries); i++) {
        free(cache->entries[i].uri);
        cache->entries[i] = (struct cached){0};
    }
}
