/*
 * The database engine beneath the store's operations, for this folder alone. Statements are
 * written in the SQL that SQLite and PostgreSQL share, with $1, $2 for their values, so that an
 * engine is what lies behind this header and search.h, and one folder of migrations.
 */
#pragma once

#include <math.h>

#include "store/store.h"

struct db_value {
    enum { DB_NULL, DB_INTEGER, DB_REAL, DB_TEXT, DB_BLOB } type;
    int64_t integer;  /* 0 for NULL */
    double real;      /* NAN for NULL */
    const char *text; /* also a blob's bytes */
    size_t size;
};

struct db_values {
    const struct db_value *items;
    size_t count;
};

#define VALUES(...)                                                                                \
    ((struct db_values){(const struct db_value[]){__VA_ARGS__},                                    \
                        sizeof((const struct db_value[]){__VA_ARGS__}) / sizeof(struct db_value)})
#define NO_VALUES ((struct db_values){NULL, 0})

static inline struct db_value as_integer(int64_t integer)
{
    return (struct db_value){.type = DB_INTEGER, .integer = integer};
}

/* An id or a time, for which 0 means none. */
static inline struct db_value as_optional(int64_t integer)
{
    return (struct db_value){.type = integer ? DB_INTEGER : DB_NULL, .integer = integer};
}

static inline struct db_value as_real(double real)
{
    return (struct db_value){.type = isnan(real) ? DB_NULL : DB_REAL, .real = real};
}

static inline struct db_value as_text(const char *text)
{
    return (struct db_value){
        .type = text ? DB_TEXT : DB_NULL, .text = text, .size = span_of(text).size};
}

static inline struct db_value as_blob(struct span bytes)
{
    return (struct db_value){
        .type = bytes.data ? DB_BLOB : DB_NULL, .text = bytes.data, .size = bytes.size};
}

/* Each row is an array of its columns, in the transaction's arena. */
typedef LIST_OF(const struct db_value *) db_rows;

struct connection;

/* A connection, and the state of the transaction on it. */
struct txn {
    struct connection *connection;
    struct arena *arena;
    bool failed;
    bool sync_failed;
    struct error error;
    bool has_written;
    bool wants_scrubbing; /* of what was removed, from the engine's own files */
    bool added_events;
    int64_t
        earliest_now; /* for expiries; not after a step of the clock that they have yet to follow */
    int64_t doubted_leap;   /* by which the clock went forward within the last day */
    string_list recipients; /* of the outbox */
    struct txn *next_idle;
};

/* The one connection that writes also creates the database and migrates it. */
struct txn *db_open(const char *data_folder, bool writes, struct error *error);
void db_close(struct txn *txn);

#define DB_FILE "psapd.db"

/* A consistent copy in a new file, not yet synced. With `checks`, only of one that is whole and
 * ours. */
bool db_copy(const char *from, const char *to, bool checks, struct error *error);

void db_begin(struct txn *txn);
/* Commits, or rolls back if the transaction has failed. */
bool db_end(struct txn *txn);

/* The writer's housekeeping between transactions, once their jobs are done. False if it fails. */
bool db_settle(struct txn *txn);

db_rows db_query(struct txn *txn, const char *sql, struct db_values values);

/* The first row, or NULL. */
const struct db_value *db_row(struct txn *txn, const char *sql, struct db_values values);

/* Returns how many rows were changed. */
int64_t db_run(struct txn *txn, const char *sql, struct db_values values);

/* Returns the new row's id. */
int64_t db_insert(struct txn *txn, const char *sql, struct db_values values);

/* The id for the row that is inserted into this table next, by the same transaction. */
int64_t db_next_id(struct txn *txn, const char *table);

/* Gives out no id below `next_id` from now on. */
void db_skip_ids(struct txn *txn, const char *table, int64_t next_id);
