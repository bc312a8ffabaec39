/* The registered senders in memory, so that no call waits for the database. For any thread. */
#pragma once

#include "store/senders.h"

struct registry;

struct registry *registry_new(void);

/* One that holds the senders of this transaction. NULL if memory is short. */
struct registry *registry_read(struct txn *txn);
void registry_free(struct registry *registry);

/* Reads them all again. One thread at a time; on failure the old ones stay. */
bool registry_reload(struct registry *registry, struct store *store);

enum registry_index {
    BY_IDENTITY,
    BY_DIGEST_USER,
    REGISTRY_INDEXES,
};

/* A copy in the arena, or NULL. A NULL registry has no senders. */
const struct sender *registry_find(struct registry *registry, struct arena *arena,
                                   enum registry_index index, const char *key);
