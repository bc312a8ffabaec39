/* The store on a real database, with SQLite's own syncs counted, and failed when a test asks. */
#include <semaphore.h>
#include <sqlite3.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

#include "store/events.h"
#include "unit.h"

static atomic_int syncs;
static atomic_bool syncs_fail;
static sqlite3_vfs *real_vfs;
static sqlite3_io_methods log_methods;
static int (*real_sync)(sqlite3_file *file, int flags);

static int counting_sync(sqlite3_file *file, int flags)
{
    syncs++;
    return syncs_fail ? SQLITE_IOERR_FSYNC : real_sync(file, flags);
}

static int watching_open(sqlite3_vfs *vfs, const char *name, sqlite3_file *file, int flags,
                         int *granted)
{
    int status = real_vfs->xOpen(real_vfs, name, file, flags, granted);

    (void)vfs;
    if (status == SQLITE_OK && flags & SQLITE_OPEN_WAL) {
        log_methods = *file->pMethods;
        real_sync = log_methods.xSync;
        log_methods.xSync = counting_sync;
        file->pMethods = &log_methods;
    }
    return status;
}

struct fixture {
    char folder[32];
    struct store *store;
};

static int open_store(void **state)
{
    static struct fixture fixture;
    struct error error;

    fixture = (struct fixture){.folder = "/tmp/psapd-store-XXXXXX"};
    fixture.store =
        mkdtemp(fixture.folder) ? store_open(fixture.folder, (string_list){0}, &error) : NULL;
    *state = &fixture;
    syncs = 0;
    return fixture.store ? 0 : -1;
}

static int remove_store(void **state)
{
    struct fixture *fixture = *state;
    struct arena *arena = arena_new();

    store_close(fixture->store);
    unlink(arena_format(arena, "%s/psapd.db", fixture->folder));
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
        assert_int_equal(syncs, count);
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

    assert_int_equal(syncs, 1);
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

    syncs_fail = true;
    assert_false(store_write(fixture->store, add_event, NULL));
    syncs_fail = false;
    assert_false(store_write(fixture->store, add_event, NULL));
    assert_false(store_is_writable(fixture->store));
}

#define STORE_TEST(function) cmocka_unit_test_setup_teardown(function, open_store, remove_store)

int main(void)
{
    const struct CMUnitTest tests[] = {
        STORE_TEST(each_lone_write_is_synced_before_it_is_reported),
        STORE_TEST(jobs_that_gather_share_one_sync),
        STORE_TEST(a_job_that_fails_leaves_nothing),
        STORE_TEST(after_a_failed_sync_nothing_more_is_reported_as_stored),
    };
    static sqlite3_vfs vfs;

    real_vfs = sqlite3_vfs_find(NULL);
    vfs = *real_vfs;
    vfs.zName = "watching";
    vfs.xOpen = watching_open;
    sqlite3_vfs_register(&vfs, true);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
