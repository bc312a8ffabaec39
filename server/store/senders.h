/* The registered senders. */
#pragma once

#include "formats/sender.h"
#include "store/store.h"

typedef LIST_OF(struct sender) sender_list;

/* A member that is 0 or NULL matches everything. */
struct sender_filter {
    int64_t id;
    const char *identity; /* in any spelling */
    const char *digest_user;
    int64_t after_id;
};

/* Oldest first. */
sender_list store_find_senders(struct txn *txn, struct sender_filter filter, size_t limit);

/* Adds those that have no id yet, and writes the others over. */
void store_save_senders(struct txn *txn, struct sender *senders, size_t count);
void store_remove_sender(struct txn *txn, int64_t id);
