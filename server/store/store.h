/*
 * The store: everything that psapd keeps. The other headers of this folder are its operations,
 * each of which runs in a transaction that is begun here.
 *
 * One thread does all the writing. It commits whatever jobs have gathered while the last commit
 * synced, so a lone job waits for no timer and a crowd shares one sync. Reading takes any thread.
 *
 * Failure is sticky: after one failed statement, operations do nothing and find nothing, and the
 * transaction ends in failure. So a job checks before it writes, and never tests its writes.
 */
#pragma once

#include "base/arena.h"
#include "base/error.h"
#include "base/histogram.h"
#include "base/loop.h"

struct store;
struct txn;

/* Where the database is: in the folder, or at a PostgreSQL URI if there is one. */
struct store_place {
    const char *folder;
    const char *uri;
};

/* Whether this build can use a URI of that kind. The error continues a sentence about it. */
bool store_check_uri(const char *uri, struct error *error);

/*
 * Opens or creates the database, and brings its schema up to date. Each event goes into the outbox
 * for each of `recipients`. All the texts must outlive the store.
 */
struct store *store_open(struct store_place place, string_list recipients, struct error *error);
const char *store_folder(const struct store *store);

/* Whether other nodes may be using the database too. */
bool store_is_shared(const struct store *store);

/* Finishes the jobs that were submitted. No transaction may be open. */
void store_close(struct store *store);

/* False from a failed commit until one succeeds; after a failed sync, until a restart. */
bool store_is_writable(const struct store *store);

/* How often it has ceased to be writable. */
unsigned store_count_outages(const struct store *store);

/* Both callbacks run on the writer thread. `stored` says that the job's writes are on disk. */
struct store_job {
    void (*work)(struct txn *txn, void *context);
    void (*done)(void *context, bool stored);
    void *context;
    struct store_job *next;
};

/* The submitter owns the job until `done`, and bounds how many it has submitted. */
void store_submit(struct store *store, struct store_job *job);

/* A job of the event loop's, whose `done` runs there. The rest is the store's own. */
struct store_trip {
    void (*work)(struct txn *txn, void *context);
    void (*done)(void *context, bool stored);
    void *context;

    struct store_job job;
    struct loop *loop;
    struct letter letter;
    bool stored;
};

void store_send(struct store *store, struct loop *loop, struct store_trip *trip);

/* Submits a job and waits for it. Not for the event loop. */
bool store_write(struct store *store, void (*work)(struct txn *txn, void *context), void *context);

/* A consistent view for reading, or NULL. Ending it says whether all that was read is right. */
struct txn *store_read_begin(struct store *store);
bool store_read_end(struct store *store, struct txn *txn);

/* Holds what operations return, until the transaction or the job ends. */
struct arena *txn_arena(struct txn *txn);
bool txn_failed(const struct txn *txn);

/* The time to hold stored deadlines against. */
int64_t txn_now(const struct txn *txn);

/* `notify` is called on a thread of the store's whenever any node has committed events. */
struct event_watcher {
    void (*notify)(void *context);
    void *context;
    struct event_watcher *next;
};

void store_watch_events(struct store *store, struct event_watcher *watcher);
void store_unwatch_events(struct store *store, const struct event_watcher *watcher);

/* Of the transactions that wrote, from their start to the end of their sync. */
struct histogram store_commit_times(struct store *store);
