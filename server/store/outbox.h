/*
 * What is still to be told to others. For one recipient and incident only the oldest notice is
 * ever due, which keeps them in order. Notices are taken under a lease, as fetches are.
 */
#pragma once

#include "store/store.h"

#define TRANSFER_RECIPIENT "transfer"
#define MESSAGE_RECIPIENT "message"

struct notice {
    int64_t id;
    const char *recipient; /* a plugin instance, or one of those two */
    int64_t incident_id;
    const char *message_id;
    const char *event;
    int64_t created;
    int64_t attempts;
    const char *failure; /* of the last attempt */
    int64_t due;         /* 0 while it waits for an earlier one */
    const char *data;
};

typedef LIST_OF(struct notice) notice_list;

/* Needs the recipient, the incident, the event and the data. */
void store_post_notice(struct txn *txn, const struct notice *notice);

/* In `arena`. */
notice_list store_take_notices(struct txn *txn, struct arena *arena, const char *recipient,
                               size_t limit);

/* Ends the leases that a server held when it stopped. */
void store_release_notices(struct txn *txn, const char *recipient);

/* Stores its attempts, its failure and when it is due again. */
void store_defer_notice(struct txn *txn, const struct notice *notice);

/* Makes it due now, if it is the next in its line and is not under way. */
void store_hasten_notice(struct txn *txn, int64_t id);

/* Once it is delivered or given up. The next in its line becomes due. */
void store_remove_notice(struct txn *txn, const struct notice *notice);

/* From `first_id` on, oldest first. */
notice_list store_list_notices(struct txn *txn, int64_t first_id, size_t limit);

/* When the oldest notice for a plugin was made, or 0. */
int64_t store_oldest_notice(struct txn *txn);
int64_t store_count_notices(struct txn *txn);
