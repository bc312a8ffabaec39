/* The store on a real database, on a disk that counts its syncs and fails when a test asks. */
#include <semaphore.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "../faults/faults.h"
#include "store/db.h"
#include "store/events.h"
#include "store/retention.h"
#include "unit.h"

struct faults *faults = &(struct faults){0};

struct fixture {
    char folder[32];
    struct store *store;
};

static void set_days(struct txn *txn, void *days)
{
    store_set_retention_days(txn, *(const int64_t *)days);
}

/* It is written to twice, since the first commit ends in a checkpoint and the next begins a log. */
static int open_store(void **state)
{
    static struct fixture fixture;
    struct error error;

    *faults = (struct faults){.has_platters = true};
    fixture = (struct fixture){.folder = "/tmp/psapd-store-XXXXXX"};
    fixture.store = mkdtemp(fixture.folder) ? store_open((struct store_place){fixture.folder, NULL},
                                                         (string_list){0}, &error)
                                            : NULL;
    *state = &fixture;
    for (int64_t days = 1; fixture.store && days <= 2; days++)
        store_write(fixture.store, set_days, &days);
    faults->syncs = 0;
    return fixture.store ? 0 : -1;
}

/* Closes the store, and leaves of its files what was synced. */
static void cut_power(struct fixture *fixture)
{
    struct arena *arena = arena_new();
    const char *path = arena_format(arena, "%s/" DB_FILE, fixture->folder);

    faults->ignores_syncs = true;
    store_close(fixture->store);
    fixture->store = NULL;
    *faults = (struct faults){0};
    rename(arena_format(arena, "%s.platter", path), path);
    rename(arena_format(arena, "%s-wal.platter", path), arena_format(arena, "%s-wal", path));
    unlink(arena_format(arena, "%s-shm", path));
    arena_free(arena);
}

static int remove_store(void **state)
{
    struct fixture *fixture = *state;
    struct arena *arena = arena_new();

    cut_power(fixture);
    unlink(arena_format(arena, "%s/" DB_FILE, fixture->folder));
    unlink(arena_format(arena, "%s/" DB_FILE "-wal", fixture->folder));
    arena_free(arena);
    return rmdir(fixture->folder);
}

static void add_event(struct txn *txn, void *context)
{
    (void)context;
    store_add_event(txn, "test", 1, "{}");
}

static void add_event_and_fail(struct txn *txn, void *context)
{
    add_event(txn, context);
    store_add_event(txn, NULL, 1, "{}");
}

static int64_t count_events(struct store *store)
{
    struct txn *txn = store_read_begin(store);
    int64_t count = store_last_event_id(txn);

    assert_true(store_read_end(store, txn));
    return count;
}

static void each_lone_write_is_synced_before_it_is_reported(void **state)
{
    struct fixture *fixture = *state;

    for (int count = 1; count <= 3; count++) {
        assert_true(store_write(fixture->store, add_event, NULL));
        assert_int_equal(faults->syncs, count);
    }
}

static sem_t held;
static sem_t released;

static void hold_writer(struct txn *txn, void *context)
{
    (void)txn;
    (void)context;
    sem_post(&held);
    sem_wait(&released);
}

static void report_done(void *context, bool stored)
{
    (void)context;
    (void)stored;
    sem_post(&held);
}

static void jobs_that_gather_share_one_sync(void **state)
{
    struct fixture *fixture = *state;
    struct store_job jobs[101] = {{.work = hold_writer, .done = report_done}};

    sem_init(&held, 0, 0);
    sem_init(&released, 0, 0);
    store_submit(fixture->store, &jobs[0]);
    sem_wait(&held);
    for (size_t i = 1; i < COUNT_OF(jobs); i++) {
        jobs[i] = (struct store_job){.work = add_event, .done = report_done};
        store_submit(fixture->store, &jobs[i]);
    }
    sem_post(&released);
    for (size_t i = 0; i < COUNT_OF(jobs); i++)
        sem_wait(&held);

    assert_int_equal(faults->syncs, 1);
    assert_int_equal(count_events(fixture->store), 100);
}

static void a_job_that_fails_leaves_nothing(void **state)
{
    struct fixture *fixture = *state;

    assert_false(store_write(fixture->store, add_event_and_fail, NULL));
    assert_true(store_write(fixture->store, add_event, NULL));
    assert_int_equal(count_events(fixture->store), 1);
}

static void after_a_failed_sync_nothing_more_is_reported_as_stored(void **state)
{
    struct fixture *fixture = *state;

    faults->fails_in = 2;
    assert_false(store_write(fixture->store, add_event, NULL));
    faults->fails_in = 0;
    assert_false(store_write(fixture->store, add_event, NULL));
    assert_false(store_is_writable(fixture->store));
}

static void add_event_and_checkpoint(struct txn *txn, void *context)
{
    add_event(txn, context);
    txn->wants_scrubbing = true;
}

static void assert_whole(struct store *store)
{
    struct txn *txn = store_read_begin(store);

    assert_string_equal(db_row(txn, "PRAGMA integrity_check", NO_VALUES)[0].text, "ok");
    assert_true(store_read_end(store, txn));
}

/* Returns whether the disk got as far as failing. */
static bool survives_failure_at(struct fixture *fixture, int64_t point)
{
    struct error error;
    int64_t stored = 0;

    faults->fails_in = point;
    stored += store_write(fixture->store, add_event_and_checkpoint, NULL);
    stored += store_write(fixture->store, add_event, NULL);
    faults->fails_in = 0;

    bool has_failed = faults->failed_writes || faults->failed_syncs;
    bool has_recovered = store_write(fixture->store, add_event, NULL);
    assert_int_equal(stored < 2, has_failed);
    assert_int_equal(has_recovered, faults->failed_syncs == 0);

    cut_power(fixture);
    fixture->store =
        store_open((struct store_place){fixture->folder, NULL}, (string_list){0}, &error);
    assert_non_null(fixture->store);
    assert_true(count_events(fixture->store) >= stored + has_recovered);
    assert_whole(fixture->store);
    return has_failed;
}

static void a_failure_at_each_point_of_commits_and_a_checkpoint_loses_nothing(void **state)
{
    int64_t point = 1;

    for (; survives_failure_at(*state, point); point++) {
        assert_int_equal(remove_store(state), 0);
        assert_int_equal(open_store(state), 0);
    }
    assert_true(point > 10);
}

#define STORE_TEST(function) cmocka_unit_test_setup_teardown(function, open_store, remove_store)

int main(void)
{
    const struct CMUnitTest tests[] = {
        STORE_TEST(each_lone_write_is_synced_before_it_is_reported),
        STORE_TEST(jobs_that_gather_share_one_sync),
        STORE_TEST(a_job_that_fails_leaves_nothing),
        STORE_TEST(after_a_failed_sync_nothing_more_is_reported_as_stored),
        STORE_TEST(a_failure_at_each_point_of_commits_and_a_checkpoint_loses_nothing),
    };

    faulty_disk_install();
    return cmocka_run_group_tests(tests, NULL, NULL);
}
