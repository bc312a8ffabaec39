/*
 * db.h on SQLite. WAL survives a power loss only with synchronous=FULL, and only the writing
 * connection ever checkpoints, since SQLite before 3.51.3 can corrupt a WAL when two do.
 */
#include <sqlite3.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "store/db.h"

#define APPLICATION_ID 0x70736170 /* "psap" */

enum { CACHE_SIZE = 256, BUSY_TIMEOUT = 2000 };

extern const char *const sqlite_migrations[]; /* db/sqlite, in order */

struct prepared {
    char *sql;
    sqlite3_stmt *statement;
};

struct connection {
    sqlite3 *database;
    bool writes;
    struct prepared cache[CACHE_SIZE];
};

static void fail(struct txn *txn)
{
    sqlite3 *database = txn->connection->database;
    int code = sqlite3_extended_errcode(database);
    int cause = (code & 0xFF) == SQLITE_IOERR || code == SQLITE_CANTOPEN
                    ? sqlite3_system_errno(database)
                    : 0;

    if (!txn->failed)
        error_set(&txn->error, "%s%s%s", sqlite3_errmsg(database), cause ? ": " : "",
                  cause ? strerror(cause) : "");
    txn->failed = true;
    txn->sync_failed |= code == SQLITE_IOERR_FSYNC || code == SQLITE_IOERR_DIR_FSYNC;
}

static void check_memory(struct txn *txn)
{
    if (!txn->failed && (!txn->arena || arena_failed(txn->arena)))
        txn->failed = !error_no_memory(&txn->error);
}

static void run_script(struct txn *txn, const char *sql)
{
    if (!txn->failed && sqlite3_exec(txn->connection->database, sql, NULL, NULL, NULL) != SQLITE_OK)
        fail(txn);
}

static void forget(struct prepared *prepared)
{
    sqlite3_finalize(prepared->statement);
    free(prepared->sql);
    *prepared = (struct prepared){0};
}

/* Two neighbouring slots serve each hash, so that two busy statements need not evict each other. */
static struct prepared *slot_for(struct connection *connection, const char *sql)
{
    uint32_t hash = 2166136261U; /* FNV-1a */

    for (const char *c = sql; *c; c++)
        hash = (hash ^ (unsigned char)*c) * 16777619U;

    struct prepared *pair = &connection->cache[hash % CACHE_SIZE & ~1U];
    return !pair[0].sql || strcmp(pair[0].sql, sql) == 0 ? &pair[0] : &pair[1];
}

static sqlite3_stmt *prepare(struct txn *txn, const char *sql)
{
    struct prepared *slot = slot_for(txn->connection, sql);

    if (slot->sql && strcmp(slot->sql, sql) == 0)
        return slot->statement;
    forget(slot);

    /* SQLite takes $2 for a name, numbered by where it first stands. ?2 is what we mean. */
    char *own = strdup(sql);
    for (char *dollar = own; dollar && (dollar = strchr(dollar, '$'));)
        *dollar = '?';
    if (!own || sqlite3_prepare_v3(txn->connection->database, own, -1, SQLITE_PREPARE_PERSISTENT,
                                   &slot->statement, NULL) != SQLITE_OK) {
        fail(txn);
        free(own);
        return NULL;
    }
    slot->sql = memcpy(own, sql, strlen(sql) + 1);
    return slot->statement;
}

static int bind_value(sqlite3_stmt *statement, int number, const struct db_value *value)
{
    switch (value->type) {
    case DB_INTEGER:
        return sqlite3_bind_int64(statement, number, value->integer);
    case DB_REAL:
        return sqlite3_bind_double(statement, number, value->real);
    case DB_TEXT:
        return sqlite3_bind_text(statement, number, value->text, (int)value->size, SQLITE_STATIC);
    case DB_BLOB:
        return sqlite3_bind_blob(statement, number, value->text, (int)value->size, SQLITE_STATIC);
    case DB_NULL:
        break;
    }
    return sqlite3_bind_null(statement, number);
}

static struct db_value read_column(struct arena *arena, sqlite3_stmt *statement, int column)
{
    int type = sqlite3_column_type(statement, column);

    if (type == SQLITE_INTEGER)
        return as_integer(sqlite3_column_int64(statement, column));
    if (type == SQLITE_FLOAT)
        return as_real(sqlite3_column_double(statement, column));
    if (type == SQLITE_NULL)
        return as_real(NAN);

    const char *bytes = sqlite3_column_blob(statement, column);
    struct span content = {bytes, (size_t)sqlite3_column_bytes(statement, column)};
    struct db_value value = as_blob(arena_copy_bytes(arena, content));

    value.type = type == SQLITE_TEXT ? DB_TEXT : DB_BLOB;
    return value;
}

static void add_row(struct arena *arena, sqlite3_stmt *statement, db_rows *rows)
{
    int count = sqlite3_column_count(statement);
    struct db_value *row = arena_alloc(arena, (size_t)count * sizeof *row);

    if (!row)
        return;
    for (int column = 0; column < count; column++)
        row[column] = read_column(arena, statement, column);
    LIST_ADD(arena, rows, row);
}

db_rows db_query(struct txn *txn, const char *sql, struct db_values values)
{
    db_rows rows = {0};
    int status = SQLITE_OK;

    check_memory(txn);
    sqlite3_stmt *statement = txn->failed ? NULL : prepare(txn, sql);
    if (!statement)
        return rows;

    for (size_t i = 0; status == SQLITE_OK && i < values.count; i++)
        status = bind_value(statement, (int)i + 1, &values.items[i]);
    while ((status == SQLITE_OK || status == SQLITE_ROW) &&
           (status = sqlite3_step(statement)) == SQLITE_ROW)
        add_row(txn->arena, statement, &rows);
    if (status != SQLITE_DONE)
        fail(txn);
    sqlite3_reset(statement);

    check_memory(txn);
    return txn->failed ? (db_rows){0} : rows;
}

const struct db_value *db_row(struct txn *txn, const char *sql, struct db_values values)
{
    db_rows rows = db_query(txn, sql, values);

    return rows.count ? rows.items[0] : NULL;
}

int64_t db_run(struct txn *txn, const char *sql, struct db_values values)
{
    db_query(txn, sql, values);

    int64_t changed = txn->failed ? 0 : sqlite3_changes64(txn->connection->database);
    txn->has_written |= changed > 0;
    return changed;
}

int64_t db_insert(struct txn *txn, const char *sql, struct db_values values)
{
    return db_run(txn, sql, values) ? sqlite3_last_insert_rowid(txn->connection->database) : 0;
}

int64_t db_next_id(struct txn *txn, const char *table)
{
    const struct db_value *row =
        db_row(txn, "SELECT seq FROM sqlite_sequence WHERE name = $1", VALUES(as_text(table)));

    return row ? row[0].integer + 1 : 1;
}

void db_begin(struct txn *txn)
{
    txn->arena = arena_new();
    txn->failed = false;
    txn->has_written = false;
    txn->added_events = false;
    db_query(txn, txn->connection->writes ? "BEGIN IMMEDIATE" : "BEGIN", NO_VALUES);
}

/* It waits for no reader, and is tried again after the next transaction if one was in the way. */
static void empty_log(struct txn *txn)
{
    sqlite3 *database = txn->connection->database;

    sqlite3_busy_timeout(database, 0);
    txn->wants_scrubbing = sqlite3_wal_checkpoint_v2(database, NULL, SQLITE_CHECKPOINT_TRUNCATE,
                                                     NULL, NULL) == SQLITE_BUSY;
    sqlite3_busy_timeout(database, BUSY_TIMEOUT);
}

bool db_end(struct txn *txn)
{
    sqlite3 *database = txn->connection->database;

    db_query(txn, "COMMIT", NO_VALUES);
    if (!sqlite3_get_autocommit(database))
        sqlite3_exec(database, "ROLLBACK", NULL, NULL, NULL);
    if (txn->wants_scrubbing && !txn->failed)
        empty_log(txn);
    arena_free(txn->arena);
    txn->arena = NULL;
    return !txn->failed;
}

static int64_t read_number(struct txn *txn, const char *sql)
{
    const struct db_value *row = db_row(txn, sql, NO_VALUES);

    return row ? row[0].integer : 0;
}

/* Returns the schema's version, having changed nothing; -1 if the database is not for us. */
static int64_t check_version(struct txn *txn, int64_t newest)
{
    int64_t version = read_number(txn, "PRAGMA user_version");
    bool is_ours = read_number(txn, "PRAGMA application_id") == APPLICATION_ID;
    bool is_empty = read_number(txn, "SELECT count(*) FROM sqlite_master") == 0;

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
    const struct db_value *mode = db_row(txn, "PRAGMA journal_mode = WAL", NO_VALUES);
    if (mode && strcmp(mode[0].text, "wal") != 0)
        txn->failed = !error_set(&txn->error, "its file system cannot hold a write-ahead log");

    for (; !txn->failed && version < newest; version++) {
        run_script(txn, "BEGIN IMMEDIATE");
        run_script(txn, sqlite_migrations[version]);
        run_script(txn, arena_format(txn->arena,
                                     "PRAGMA application_id = %d; PRAGMA user_version = %d; COMMIT",
                                     APPLICATION_ID, (int)version + 1));
        if (!txn->failed && version > 0)
            log_info("database: migrated to schema %d", (int)version + 1);
    }
}

static void connect_to(struct txn *txn, const char *path)
{
    struct connection *connection = txn->connection;
    int access =
        connection->writes ? SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE : SQLITE_OPEN_READONLY;

    if (sqlite3_open_v2(path, &connection->database, access | SQLITE_OPEN_NOMUTEX, NULL) !=
        SQLITE_OK) {
        fail(txn);
        return;
    }
    sqlite3_busy_timeout(connection->database, BUSY_TIMEOUT);
    if (!connection->writes)
        return;
    run_script(txn, "PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON;"
                    "PRAGMA secure_delete = ON; PRAGMA journal_size_limit = 67108864");
    migrate(txn);
}

static struct txn *new_txn(void)
{
    struct txn *txn = calloc(1, sizeof *txn);

    if (txn && (txn->connection = calloc(1, sizeof *txn->connection)) && (txn->arena = arena_new()))
        return txn;
    db_close(txn);
    return NULL;
}

struct txn *db_open(const char *data_folder, bool writes, struct error *error)
{
    struct txn *txn = new_txn();

    if (!txn) {
        error_no_memory(error);
        return NULL;
    }

    const char *path = arena_format(txn->arena, "%s/" DB_FILE, data_folder);
    txn->connection->writes = writes;
    connect_to(txn, path);
    if (txn->failed) {
        error_set(error, "cannot use the database %s: %s", path, txn->error.text);
        db_close(txn);
        return NULL;
    }
    arena_free(txn->arena);
    txn->arena = NULL;
    return txn;
}

void db_close(struct txn *txn)
{
    if (!txn)
        return;
    for (size_t i = 0; txn->connection && i < CACHE_SIZE; i++)
        forget(&txn->connection->cache[i]);
    if (txn->connection)
        sqlite3_close(txn->connection->database);
    arena_free(txn->arena);
    free(txn->connection);
    free(txn);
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
    struct txn *txn = new_txn();

    if (!txn)
        return error_no_memory(error);
    connect_to(txn, from);
    if (checks)
        examine_copy(txn);
    /* One snapshot, with its write-ahead log. A stepwise backup would start again at every call. */
    db_query(txn, "VACUUM INTO $1", VALUES(as_text(to)));

    bool is_copied = !txn->failed || error_set(error, "cannot use %s: %s", from, txn->error.text);
    db_close(txn);
    return is_copied;
}

void db_skip_ids(struct txn *txn, const char *table, int64_t next_id)
{
    struct db_values values = VALUES(as_text(table), as_integer(next_id - 1));

    if (!db_run(txn, "UPDATE sqlite_sequence SET seq = max(seq, $2) WHERE name = $1", values))
        db_run(txn, "INSERT INTO sqlite_sequence (name, seq) VALUES ($1, $2)", values);
}
