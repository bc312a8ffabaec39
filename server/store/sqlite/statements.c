/* The statements and transactions of db.h on SQLite. */
#include <stdlib.h>
#include <string.h>

#include "store/sqlite/connection.h"

void sqlite_fail(struct txn *txn)
{
    sqlite3 *database = link_of(txn)->database;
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

void sqlite_run_script(struct txn *txn, const char *sql)
{
    if (!txn->failed && sqlite3_exec(link_of(txn)->database, sql, NULL, NULL, NULL) != SQLITE_OK)
        sqlite_fail(txn);
}

static void forget(struct prepared *prepared)
{
    sqlite3_finalize(prepared->statement);
    free(prepared->sql);
    *prepared = (struct prepared){0};
}

void sqlite_forget_statements(struct sqlite_connection *connection)
{
    for (size_t i = 0; i < CACHE_SIZE; i++)
        forget(&connection->cache[i]);
}

/* Two neighbouring slots serve each hash, so that two busy statements need not evict each other. */
static struct prepared *slot_for(struct sqlite_connection *connection, const char *sql)
{
    uint64_t hash = 0;

    for (struct span rest = span_of(sql); rest.size; rest = span_skip(rest, sizeof hash)) {
        uint64_t word = 0;

        memcpy(&word, rest.data, span_limit(rest, sizeof word).size);
        hash = (hash ^ word) * 0x9E3779B97F4A7C15U;
    }

    struct prepared *pair = &connection->cache[(hash >> 48) % CACHE_SIZE & ~1U];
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
    if (!own || sqlite3_prepare_v3(link_of(txn)->database, own, -1, SQLITE_PREPARE_PERSISTENT,
                                   &slot->statement, NULL) != SQLITE_OK) {
        sqlite_fail(txn);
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

static db_rows query(struct txn *txn, const char *sql, struct db_values values)
{
    sqlite3_stmt *statement = prepare(txn, sql);
    db_rows rows = {0};
    int status = SQLITE_OK;

    if (!statement)
        return rows;

    for (size_t i = 0; status == SQLITE_OK && i < values.count; i++)
        status = bind_value(statement, (int)i + 1, &values.items[i]);
    while ((status == SQLITE_OK || status == SQLITE_ROW) &&
           (status = sqlite3_step(statement)) == SQLITE_ROW)
        add_row(txn->arena, statement, &rows);
    if (status != SQLITE_DONE)
        sqlite_fail(txn);
    sqlite3_reset(statement);
    return rows;
}

static int64_t change(struct txn *txn, const char *sql, struct db_values values)
{
    query(txn, sql, values);

    int64_t changed = txn->failed ? 0 : sqlite3_changes64(link_of(txn)->database);
    txn->has_written |= changed > 0;
    return changed;
}

static void run(struct txn *txn, const char *sql, struct db_values values)
{
    change(txn, sql, values);
}

static int64_t insert(struct txn *txn, const char *sql, struct db_values values)
{
    return change(txn, sql, values) ? sqlite3_last_insert_rowid(link_of(txn)->database) : 0;
}

/* The insertion itself moves the sequence on. */
static int64_t take_id(struct txn *txn, const char *table)
{
    return 1 + db_number(txn, "SELECT seq FROM sqlite_sequence WHERE name = $1",
                         VALUES(as_text(table)));
}

static void skip_ids(struct txn *txn, const char *table, int64_t next_id)
{
    struct db_values values = VALUES(as_text(table), as_integer(next_id - 1));

    if (!change(txn, "UPDATE sqlite_sequence SET seq = max(seq, $2) WHERE name = $1", values))
        db_run(txn, "INSERT INTO sqlite_sequence (name, seq) VALUES ($1, $2)", values);
}

static void begin(struct txn *txn)
{
    query(txn, txn->use == DB_READS ? "BEGIN" : "BEGIN IMMEDIATE", NO_VALUES);
}

static void end(struct txn *txn)
{
    sqlite3 *database = link_of(txn)->database;

    db_query(txn, "COMMIT", NO_VALUES);
    if (!sqlite3_get_autocommit(database))
        sqlite3_exec(database, "ROLLBACK", NULL, NULL, NULL);
}

const struct engine sqlite_engine = {
    .connect = sqlite_connect,
    .disconnect = sqlite_disconnect,
    .begin = begin,
    .end = end,
    .settle = sqlite_settle,
    .query = query,
    .run = run,
    .change = change,
    .insert = insert,
    .take_id = take_id,
    .skip_ids = skip_ids,
    .same_name = "lower(name) = lower($1)",
    .finder = &sqlite_finder,
};
