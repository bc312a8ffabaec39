/* The directory of the centres to which call takers may transfer. */
#pragma once

#include "store/store.h"

struct centre {
    int64_t id;
    const char *name;
    const char *uri;
};

typedef LIST_OF(struct centre) centre_list;

bool store_find_centre(struct txn *txn, const char *uri, struct centre *centre);
centre_list store_list_centres(struct txn *txn, int64_t after_id, size_t limit);

/* Adds it if it has no id yet. */
void store_save_centre(struct txn *txn, struct centre *centre);
void store_remove_centre(struct txn *txn, int64_t id);
