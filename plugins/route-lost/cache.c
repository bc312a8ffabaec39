#include "cache.h"

/* The index of the request's item, or CACHE_SIZE. */
static size_t find(const struct cache *cache, const char *request,
                   unsigned char key[SHA256_DIGEST_LENGTH])
{
    size_t index = 0;

    SHA256((const unsigned char *)request, strlen(request), key);
    while (index < CACHE_SIZE && memcmp(cache->items[index].key, key, SHA256_DIGEST_LENGTH) != 0)
        index++;
    return index;
}

const struct response *cache_find(const struct cache *cache, const char *request)
{
    unsigned char key[SHA256_DIGEST_LENGTH];
    size_t index = find(cache, request, key);

    return index < CACHE_SIZE ? &cache->items[index].response : NULL;
}

void cache_update(struct cache *cache, const char *request, const struct response *response)
{
    struct cached item = {.response = *response};
    size_t index = find(cache, request, item.key);

    if (response->expires && response->uri_count)
        cache->items[index < CACHE_SIZE ? index : cache->next++ % CACHE_SIZE] = item;
    else if (index < CACHE_SIZE)
        cache->items[index] = (struct cached){0};
}
