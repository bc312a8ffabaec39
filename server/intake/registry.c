#include "intake/registry.h"

#include <pthread.h>
#include <stdlib.h>

/* Each index is a hash table from a key to a place in `senders`. */
struct edition {
    struct arena *arena;
    sender_list senders;
    json_t *indexes[REGISTRY_INDEXES];
};

struct registry {
    pthread_mutex_t lock;
    struct edition current;
};

struct registry *registry_new(void)
{
    struct registry *registry = calloc(1, sizeof *registry);

    if (registry)
        pthread_mutex_init(&registry->lock, NULL);
    return registry;
}

static struct edition blank_edition(void)
{
    return (struct edition){arena_new(), {0}, {json_object(), json_object()}};
}

static void release(struct edition edition)
{
    arena_free(edition.arena);
    for (int i = 0; i < REGISTRY_INDEXES; i++)
        json_decref(edition.indexes[i]);
}

void registry_free(struct registry *registry)
{
    if (!registry)
        return;
    release(registry->current);
    pthread_mutex_destroy(&registry->lock);
    free(registry);
}

static bool fill(struct edition *edition, struct txn *txn)
{
    sender_list stored = store_find_senders(txn, (struct sender_filter){0}, INT32_MAX);

    for (size_t i = 0; i < stored.count; i++) {
        const struct sender *sender = &stored.items[i];
        const char *keys[] = {identity_key(txn_arena(txn), sender->identity), sender->secret.user};

        LIST_ADD(edition->arena, &edition->senders, sender_copy(edition->arena, sender));
        for (int index = 0; index < REGISTRY_INDEXES; index++) {
            if (keys[index] && json_object_set_new(edition->indexes[index], keys[index],
                                                   json_integer((json_int_t)i)) != 0)
                return false;
        }
    }
    return !arena_failed(edition->arena);
}

struct registry *registry_read(struct txn *txn)
{
    struct registry *registry = registry_new();

    if (!registry)
        return NULL;
    registry->current = blank_edition();
    if (registry->current.arena && fill(&registry->current, txn))
        return registry;
    registry_free(registry);
    return NULL;
}

bool registry_reload(struct registry *registry, struct store *store)
{
    struct edition edition = blank_edition();
    struct txn *txn = edition.arena ? store_read_begin(store) : NULL;
    bool is_whole = txn && fill(&edition, txn);

    is_whole &= txn && store_read_end(store, txn);
    if (is_whole) {
        pthread_mutex_lock(&registry->lock);
        struct edition old = registry->current;
        registry->current = edition;
        edition = old;
        pthread_mutex_unlock(&registry->lock);
    }
    release(edition);
    return is_whole;
}

const struct sender *registry_find(struct registry *registry, struct arena *arena,
                                   enum registry_index index, const char *key)
{
    if (!registry)
        return NULL;
    if (index == BY_IDENTITY)
        key = identity_key(arena, key);

    pthread_mutex_lock(&registry->lock);
    const json_t *place = json_object_get(registry->current.indexes[index], key);
    struct sender *sender = place ? arena_alloc(arena, sizeof *sender) : NULL;
    if (sender)
        *sender = sender_copy(arena, &registry->current.senders.items[json_integer_value(place)]);
    pthread_mutex_unlock(&registry->lock);
    return sender;
}
