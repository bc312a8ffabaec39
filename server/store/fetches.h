/*
 * The documents that requests name by URI, and the work that is due for them. Work is taken under
 * a lease: it is due again, to whoever asks, if its outcome is not stored in time.
 */
#pragma once

#include "store/calls.h"

struct fetch_id {
    int64_t call_id; /* of the request's first call */
    int64_t number;  /* from 1, in the order of the call's list */
};

struct due_fetch {
    struct fetch_id id;
    struct fetch fetch;
};

typedef LIST_OF(struct due_fetch) due_fetches;

/* Both give their result in `arena`. A first attempt goes before any retry. */
due_fetches store_take_fetches(struct txn *txn, struct arena *arena, size_t limit);
id_list store_take_stale_requests(struct txn *txn, struct arena *arena, size_t limit);

/* Ends the leases that a server held when it stopped. */
void store_release_fetches(struct txn *txn);

/* The outcome of an attempt. Unless it is still pending, its request becomes stale. */
void store_settle_fetch(struct txn *txn, struct fetch_id id, const struct fetch *fetch);

/* Makes it due now, with all its attempts before it, unless it is under way. */
void store_restart_fetch(struct txn *txn, struct fetch_id id);

/* Without their documents. One is pending until its call shows what it brought. */
fetch_list store_list_fetches(struct txn *txn, int64_t call_id);

/* For this folder: adds those that the request does not have yet, and reads them all whole. */
void store_add_fetches(struct txn *txn, int64_t call_id, const fetch_list *fetches);
void store_load_fetches(struct txn *txn, int64_t call_id, struct call *call);
