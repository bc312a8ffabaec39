/* Opens, migrates, copies and closes a SQLite database. */
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/log.h"
#include "store/sqlite/connection.h"
#include "store/sqlite/gather.h"

#define APPLICATION_ID 0x70736170 /* "psap" */

extern const char *const sqlite_migrations[]; /* db/sqlite, in order */

/* Returns the schema's version, having changed nothing; -1 if the database is not for us. */
static int64_t check_version(struct txn *txn, int64_t newest)
{
    int64_t version = db_number(txn, "PRAGMA user_version", NO_VALUES);
    bool is_ours = db_number(txn, "PRAGMA application_id", NO_VALUES) == APPLICATION_ID;
    bool is_empty = db_number(txn, "SELECT count(*) FROM sqlite_master", NO_VALUES) == 0;

    if (txn->failed)
        return -1;
    if (!is_ours && !is_empty)
        txn->failed = !error_set(&txn->error, "it is another program's database");
    else if (version > newest || version < 0)
        txn->failed = !error_set(&txn->error,
                                 "a newer psapd wrote it (schema %d; this one knows %d), so it "
                                 "was left untouched. Run the newer psapd",
                                 (int)version, (int)newest);
    return txn->failed ? -1 : version;
}

static int64_t newest_version(void)
{
    int64_t newest = 0;

    while (sqlite_migrations[newest])
        newest++;
    return newest;
}

static void migrate(struct txn *txn)
{
    int64_t newest = newest_version();
    int64_t version = check_version(txn, newest);
    bool is_new = version == 0;
    const struct db_value *mode = db_row(txn, "PRAGMA journal_mode = WAL", NO_VALUES);
    if (mode && strcmp(mode[0].text, "wal") != 0)
        txn->failed = !error_set(&txn->error, "its file system cannot hold a write-ahead log");

    for (; !txn->failed && version < newest; version++) {
        sqlite_run_script(txn, "BEGIN IMMEDIATE");
        sqlite_run_script(txn, sqlite_migrations[version]);
        sqlite_run_script(
            txn,
            arena_format(txn->arena, "PRAGMA application_id = %d; PRAGMA user_version = %d; COMMIT",
                         APPLICATION_ID, (int)version + 1));
        if (!txn->failed && !is_new)
            log_info("database: migrated to schema %d", (int)version + 1);
    }
}

/* A write-ahead log survives a power loss only with synchronous=FULL. */
static void prepare_to_write(struct txn *txn, const char *path)
{
    sqlite_run_script(txn, "PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON;"
                           "PRAGMA secure_delete = ON; PRAGMA journal_size_limit = 67108864;"
                           "PRAGMA cache_size = -16384");
    migrate(txn);
    if (!txn->failed)
        sqlite_begin_checkpoints(txn, path);
}

/* Its count of memory takes a lock, shared by all threads, for each allocation. */
static void configure_library(void)
{
    sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
}

static void open_file(struct txn *txn, const char *path)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    struct sqlite_connection *connection = calloc(1, sizeof *connection);
    bool writes = txn->use != DB_READS;
    int access = writes ? SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE : SQLITE_OPEN_READONLY;

    txn->connection = connection;
    if (!connection) {
        txn->failed = !error_no_memory(&txn->error);
        return;
    }
    connection->descriptor = -1;
    pthread_once(&once, configure_library);
    if (sqlite3_open_v2(path, &connection->database, access | SQLITE_OPEN_NOMUTEX,
                        writes ? sqlite_gathering_vfs() : NULL) != SQLITE_OK) {
        sqlite_fail(txn);
        return;
    }
    sqlite3_busy_timeout(connection->database, BUSY_TIMEOUT);
    if (writes)
        prepare_to_write(txn, path);
}

void sqlite_connect(struct txn *txn)
{
    const char *path = arena_format(txn->arena, "%s/" DB_FILE, txn->place.folder);

    open_file(txn, path);
    if (txn->failed)
        error_prefix(&txn->error, "cannot use the database %s: ", path);
}

/* After a failed sync, the log may be the only sound copy of what it holds. */
void sqlite_disconnect(struct txn *txn)
{
    struct sqlite_connection *connection = link_of(txn);

    if (!connection)
        return;
    sqlite_forget_statements(connection);
    if (txn->sync_failed)
        sqlite3_db_config(connection->database, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    sqlite3_close(connection->database);
    if (connection->descriptor >= 0)
        close(connection->descriptor);
    free(connection);
}

static void examine_copy(struct txn *txn)
{
    if (check_version(txn, newest_version()) == 0)
        txn->failed = !error_set(&txn->error, "it is empty");

    const struct db_value *verdict = db_row(txn, "PRAGMA integrity_check(1)", NO_VALUES);
    if (verdict && strcmp(verdict[0].text, "ok") != 0)
        txn->failed = !error_set(&txn->error, "it is damaged: %s", verdict[0].text);
}

bool db_copy(const char *from, const char *to, bool checks, struct error *error)
{
    struct txn *txn = &(struct txn){.engine = &sqlite_engine, .arena = arena_new()};

    open_file(txn, from);
    if (checks)
        examine_copy(txn);
    /* One snapshot, with its write-ahead log. A stepwise backup would start again at every call. */
    db_query(txn, "VACUUM INTO $1", VALUES(as_text(to)));

    bool is_copied = !txn->failed || error_set(error, "cannot use %s: %s", from, txn->error.text);
    sqlite_disconnect(txn);
    arena_free(txn->arena);
    return is_copied;
}
