/* The writer thread with its group commit, and the pool of reading connections. */
#include "store/store.h"

#include <semaphore.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/log.h"
#include "store/clock_steps.h"
#include "store/engine.h"

enum { BATCH_LIMIT = 256 };

/* Milliseconds after which a batch takes no more jobs. Their senders and other nodes are waiting.
 */
enum { BATCH_TIME = 200 };

struct store {
    struct store_place place;
    struct listener *listener;
    struct txn *writer;
    pthread_t thread;
    bool thread_started;
    atomic_bool writable;
    atomic_uint outages;
    struct clock_watch clock;

    pthread_mutex_t lock; /* for all that follows */
    pthread_cond_t submitted;
    struct store_job *queue;
    struct store_job **queue_end;
    bool closing;
    struct txn *idle_readers;
    struct event_watcher *watchers;
    struct histogram commits;
};

/* Waits for jobs. While the store is failing it returns each second, so that it is tried again. */
static struct store_job *take_batch(struct store *store, bool *closing)
{
    struct timespec retry_at = clock_deadline(clock_monotonic() + SECOND);

    pthread_mutex_lock(&store->lock);
    while (!store->queue && !store->closing) {
        if (store->writable)
            pthread_cond_wait(&store->submitted, &store->lock);
        else if (pthread_cond_timedwait(&store->submitted, &store->lock, &retry_at) != 0)
            break;
    }

    struct store_job *batch = store->queue;
    struct store_job **end = &batch;
    for (int count = 0; *end && count < BATCH_LIMIT; count++)
        end = &(*end)->next;
    store->queue = *end;
    if (!store->queue)
        store->queue_end = &store->queue;
    *end = NULL;
    *closing = store->closing && !batch;
    pthread_mutex_unlock(&store->lock);
    return batch;
}

/* Writes about as much as a few calls do, so that a nearly full disk does not pass for sound. */
static void probe(struct txn *txn)
{
    const size_t size = 256 * KIB;
    struct span filler = {arena_alloc(txn->arena, size), size};

    db_run(txn, "INSERT INTO write_probe (filler) VALUES ($1)", VALUES(as_blob(filler)));
    db_run(txn, "DELETE FROM write_probe", NO_VALUES);
}

static void note_outcome(struct store *store, bool committed)
{
    const struct txn *txn = store->writer;

    if (txn->sync_failed)
        log_error("database: a sync failed (%s). The disk can no longer be trusted, so no call is "
                  "accepted until psapd is restarted.",
                  txn->error.text);
    else if (!committed && store->writable)
        log_error("database: %s. Calls are turned away until it can be written.", txn->error.text);
    else if (committed && !store->writable)
        log_info("database: it can be written again");
    store->outages += !committed && store->writable;
    store->writable = committed;
}

static void put_back(struct store *store, struct store_job *jobs)
{
    struct store_job *last = jobs;

    while (last->next)
        last = last->next;
    pthread_mutex_lock(&store->lock);
    last->next = store->queue;
    if (!store->queue)
        store->queue_end = &last->next;
    store->queue = jobs;
    pthread_mutex_unlock(&store->lock);
}

/* The batch may come out shorter. */
static void work_off(struct store *store, struct store_job *batch)
{
    struct txn *txn = store->writer;
    int64_t deadline = clock_monotonic() + BATCH_TIME;

    for (struct store_job *job = batch; job && !txn->failed; job = job->next) {
        job->work(txn, job->context);
        if (job->next && !txn->failed && clock_monotonic() > deadline) {
            put_back(store, job->next);
            job->next = NULL;
        }
    }
}

static bool commit_batch(struct store *store, struct store_job *batch)
{
    struct txn *txn = store->writer;

    /* Linux marks pages clean when their sync fails, so a later success would prove nothing. */
    if (txn->sync_failed)
        return false;

    if (!store->writable && !db_settle(txn)) {
        note_outcome(store, false);
        return false;
    }
    db_begin(txn);
    if (!store->writable && !txn->failed)
        probe(txn);
    if (!txn->failed)
        clock_watch_follow(&store->clock, txn);
    work_off(store, batch);

    bool committed = db_end(txn);
    if (committed)
        clock_watch_confirm(&store->clock);
    note_outcome(store, committed);
    return committed;
}

static void announce_events(void *context)
{
    struct store *store = context;

    pthread_mutex_lock(&store->lock);
    for (const struct event_watcher *each = store->watchers; each; each = each->next)
        each->notify(each->context);
    pthread_mutex_unlock(&store->lock);
}

static void measure_commit(struct store *store, int64_t began)
{
    pthread_mutex_lock(&store->lock);
    histogram_add(&store->commits, clock_microseconds() - began);
    pthread_mutex_unlock(&store->lock);
}

static void *write_batches(void *context)
{
    struct store *store = context;
    bool closing = false;

    for (struct store_job *job = take_batch(store, &closing); !closing;
         job = take_batch(store, &closing)) {
        int64_t began = clock_microseconds();
        bool stored = commit_batch(store, job);

        if (store->writer->has_written)
            measure_commit(store, began);
        for (struct store_job *next; job; job = next) {
            next = job->next;
            job->done(job->context, stored);
        }
        if (stored && store->writer->added_events)
            announce_events(store);
        if (stored && !db_settle(store->writer))
            note_outcome(store, false);
    }
    return NULL;
}

static bool start_threads(struct store *store)
{
    const struct engine *engine = store->writer->engine;

    if (engine->listen &&
        !(store->listener = engine->listen(store->writer, announce_events, store)))
        return false;
    store->thread_started = pthread_create(&store->thread, NULL, write_batches, store) == 0;
    return store->thread_started;
}

struct store *store_open(struct store_place place, string_list recipients, struct error *error)
{
    struct store *store = calloc(1, sizeof *store);

    if (!store) {
        error_no_memory(error);
        return NULL;
    }
    store->place = place;
    pthread_mutex_init(&store->lock, NULL);
    clock_condition_init(&store->submitted);
    store->queue_end = &store->queue;
    store->writable = true;
    clock_watch_start(&store->clock);

    store->writer = db_open(place, DB_SERVES, error);
    if (store->writer) {
        store->writer->recipients = recipients;
        if (start_threads(store))
            return store;
        error_set(error, "cannot start the database's threads");
    }
    store_close(store);
    return NULL;
}

void store_close(struct store *store)
{
    if (!store)
        return;
    pthread_mutex_lock(&store->lock);
    store->closing = true;
    pthread_cond_signal(&store->submitted);
    pthread_mutex_unlock(&store->lock);
    if (store->thread_started)
        pthread_join(store->thread, NULL);
    if (store->listener)
        store->writer->engine->stop_listening(store->listener);

    /* The writer goes last, since the last connection to close does a checkpoint. */
    for (struct txn *next; store->idle_readers; store->idle_readers = next) {
        next = store->idle_readers->next_idle;
        db_close(store->idle_readers);
    }
    db_close(store->writer);
    pthread_cond_destroy(&store->submitted);
    pthread_mutex_destroy(&store->lock);
    free(store);
}

bool store_is_writable(const struct store *store)
{
    return store->writable;
}

unsigned store_count_outages(const struct store *store)
{
    return store->outages;
}

void store_submit(struct store *store, struct store_job *job)
{
    job->next = NULL;
    pthread_mutex_lock(&store->lock);
    *store->queue_end = job;
    store->queue_end = &job->next;
    pthread_mutex_unlock(&store->lock);
    pthread_cond_signal(&store->submitted);
}

static void work_on_trip(struct txn *txn, void *context)
{
    struct store_trip *trip = context;

    trip->work(txn, trip->context);
}

static void end_trip(void *context)
{
    struct store_trip *trip = context;

    trip->done(trip->context, trip->stored);
}

static void return_to_loop(void *context, bool stored)
{
    struct store_trip *trip = context;

    trip->stored = stored;
    trip->letter = (struct letter){.deliver = end_trip, .context = trip};
    loop_post(trip->loop, &trip->letter);
}

void store_send(struct store *store, struct loop *loop, struct store_trip *trip)
{
    trip->loop = loop;
    trip->job = (struct store_job){.work = work_on_trip, .done = return_to_loop, .context = trip};
    store_submit(store, &trip->job);
}

struct waiter {
    void (*work)(struct txn *txn, void *context);
    void *context;
    sem_t finished;
    bool stored;
};

static void work_for_waiter(struct txn *txn, void *context)
{
    struct waiter *waiter = context;

    waiter->work(txn, waiter->context);
}

static void wake_waiter(void *context, bool stored)
{
    struct waiter *waiter = context;

    waiter->stored = stored;
    sem_post(&waiter->finished);
}

bool store_write(struct store *store, void (*work)(struct txn *txn, void *context), void *context)
{
    struct waiter waiter = {.work = work, .context = context};
    struct store_job job = {.work = work_for_waiter, .done = wake_waiter, .context = &waiter};

    sem_init(&waiter.finished, 0, 0);
    store_submit(store, &job);
    while (sem_wait(&waiter.finished) != 0)
        continue; /* interrupted by a signal */
    sem_destroy(&waiter.finished);
    return waiter.stored;
}

struct txn *store_read_begin(struct store *store)
{
    struct error error;

    pthread_mutex_lock(&store->lock);
    struct txn *txn = store->idle_readers;
    if (txn)
        store->idle_readers = txn->next_idle;
    pthread_mutex_unlock(&store->lock);

    if (!txn && !(txn = db_open_reader(store->writer, &error))) {
        log_error("%s", error.text);
        return NULL;
    }
    txn->now = clock_watch_earliest_now(&store->clock);
    db_begin(txn);
    if (!txn->failed)
        return txn;
    store_read_end(store, txn);
    return NULL;
}

bool store_read_end(struct store *store, struct txn *txn)
{
    if (!db_end(txn)) {
        log_error("database: cannot read: %s", txn->error.text);
        db_close(txn);
        return false;
    }
    pthread_mutex_lock(&store->lock);
    txn->next_idle = store->idle_readers;
    store->idle_readers = txn;
    pthread_mutex_unlock(&store->lock);
    return true;
}

struct arena *txn_arena(struct txn *txn)
{
    return txn->arena;
}

bool txn_failed(const struct txn *txn)
{
    return txn->failed || arena_failed(txn->arena);
}

int64_t txn_now(const struct txn *txn)
{
    return txn->now;
}

void store_watch_events(struct store *store, struct event_watcher *watcher)
{
    pthread_mutex_lock(&store->lock);
    watcher->next = store->watchers;
    store->watchers = watcher;
    pthread_mutex_unlock(&store->lock);
}

void store_unwatch_events(struct store *store, const struct event_watcher *watcher)
{
    pthread_mutex_lock(&store->lock);
    for (struct event_watcher **link = &store->watchers; *link; link = &(*link)->next) {
        if (*link == watcher) {
            *link = watcher->next;
            break;
        }
    }
    pthread_mutex_unlock(&store->lock);
}

struct histogram store_commit_times(struct store *store)
{
    pthread_mutex_lock(&store->lock);
    struct histogram commits = store->commits;
    pthread_mutex_unlock(&store->lock);
    return commits;
}

const char *store_folder(const struct store *store)
{
    return store->place.folder;
}

bool store_is_shared(const struct store *store)
{
    return store->place.uri != NULL;
}
