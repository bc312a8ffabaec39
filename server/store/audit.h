/*
 * The record of what people did, written in the same transaction as the deed. Each entry's hash
 * covers the one before, so that none can be changed or removed unseen.
 */
#pragma once

#include "store/store.h"

/* `action` is like "incident.claim"; `subject` and `detail` may be NULL. */
void store_audit(struct txn *txn, const char *actor, const char *action, const char *subject,
                 const char *detail);

/* Gives their hashes to the entries of a database from before the chain. For start-up. */
void store_begin_audit_chain(struct txn *txn);

struct audit_entry {
    int64_t id;
    int64_t at;
    const char *actor;
    const char *action;
    const char *subject;
    const char *detail;
    const char *hash;
};

typedef LIST_OF(struct audit_entry) audit_entries;

/* store_audit() for many. It gives them their ids, times and hashes. */
void store_audit_all(struct txn *txn, const struct audit_entry *deeds, size_t count);

/* A member that is 0 or NULL matches everything. */
struct audit_filter {
    const char *actor;
    const char *action;
    const char *subject;
    int64_t from;
    int64_t to;
    int64_t before_id;
};

/* Newest first. */
audit_entries store_find_audit(struct txn *txn, const struct audit_filter *filter, size_t limit);

/* A walk along the chain. Zero it, but for `wanted_hash`. */
struct audit_walk {
    const char *wanted_hash; /* that must be on the way, or NULL */
    bool has_met_wanted;
    int64_t id; /* of the last entry that is sound */
    char hash[65];
    bool has_ended;
    struct error fault; /* empty while there is none */
};

/* Goes some way on. Each step may have a transaction of its own. */
void store_walk_audit(struct txn *txn, struct audit_walk *walk);
