/*
 * Moves the write-ahead log into the database. Only the writing connection does, since SQLite
 * before 3.51.3 can corrupt a log when two do.
 */
#include <fcntl.h>
#include <string.h>

#include "store/sqlite/connection.h"
#include "store/sqlite/early_sync.h"

/* 32 MiB. Within one log, a page that many calls write is copied only once. */
enum { LOG_PAGES = 8192 };

/* Milliseconds. An event stream's reading ends within them, and a backup's is not waited for. */
enum { WAIT_FOR_READERS = 10 };

static int note_commit(void *context, sqlite3 *database, const char *name, int pages)
{
    struct sqlite_connection *connection = context;

    (void)database;
    (void)name;
    connection->log_pages = pages;
    return SQLITE_OK;
}

/* Returns whether the log begins anew. If not, and the transaction is sound, a reader was in the
 * way. */
static bool checkpoint(struct txn *txn, int mode, int patience)
{
    struct sqlite_connection *connection = txn->connection;
    struct early_sync early;

    sqlite3_busy_timeout(connection->database, patience);
    early_sync_begin(&early, connection->descriptor);

    int status = sqlite3_wal_checkpoint_v2(connection->database, NULL, mode, NULL, NULL);
    int failure = early_sync_end(&early);

    if (status != SQLITE_OK && status != SQLITE_BUSY)
        sqlite_fail(txn);
    if (failure)
        txn->failed = txn->sync_failed = !error_set(&txn->error, "%s", strerror(failure));
    sqlite3_busy_timeout(connection->database, BUSY_TIMEOUT);
    if (status == SQLITE_OK)
        connection->log_pages = 0;
    if (!txn->failed)
        connection->checkpoint_due =
            status == SQLITE_OK ? LOG_PAGES : connection->log_pages + LOG_PAGES / 4;
    return status == SQLITE_OK;
}

void sqlite_settle(struct txn *txn)
{
    const struct sqlite_connection *connection = txn->connection;

    if (txn->wants_scrubbing)
        txn->wants_scrubbing = !checkpoint(txn, SQLITE_CHECKPOINT_TRUNCATE, 0);
    else if (connection->log_pages >= connection->checkpoint_due)
        checkpoint(txn, SQLITE_CHECKPOINT_RESTART, WAIT_FOR_READERS);
}

/*
 * A log that the last process could not sync may be whole in memory and not on disk, and what is
 * added to it would then be lost with it. So it is emptied before the first call comes.
 */
void sqlite_begin_checkpoints(struct txn *txn, const char *path)
{
    struct sqlite_connection *connection = txn->connection;

    connection->descriptor = open(path, O_RDONLY | O_CLOEXEC);
    sqlite3_wal_hook(connection->database, note_commit, connection);
    txn->wants_scrubbing = true;
}
