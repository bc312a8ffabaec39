/*
 * The database beneath the store's operations, for this folder alone. Statements are written in the
 * SQL that SQLite and PostgreSQL share, with $1, $2 for their values. engine.h is what lies behind.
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

enum db_use {
    DB_READS,
    DB_WRITES, /* and creates the database, and migrates it */
    DB_SERVES, /* the same, as a node */
};

/* A connection, and the state of the transaction on it. */
struct txn {
    const struct engine *engine;
    void *connection; /* the engine's */
    struct store_place place;
    enum db_use use;
    const struct txn *writer; /* of the same node, for one of its readers; or NULL */
    int64_t node;             /* our number among those that share the database, or 0 */
    int64_t knows_nodes_from; /* monotonic: until then, one that is missing may yet come back */
    string_list recipients;   /* of the outbox */
    struct txn *next_idle;

    struct arena *arena;
    bool failed;
    bool sync_failed;
    struct error error;
    bool has_written;
    bool wants_scrubbing; /* of what was removed, from the engine's own files */
    bool added_events;
    int64_t now; /* for deadlines: never past a step of the clock that they have not followed */
    int64_t doubted_leap; /* by which the clock went forward within the last day */
};

/* The texts of `place`, and `writer`, must outlive it. */
struct txn *db_open(struct store_place place, enum db_use use, struct error *error);
struct txn *db_open_reader(const struct txn *writer, struct error *error);
void db_close(struct txn *txn);

void db_begin(struct txn *txn);
/* Commits, or rolls back if the transaction has failed. */
bool db_end(struct txn *txn);

/* False once the transaction has failed, or its memory has run out. */
bool db_is_sound(struct txn *txn);

/* The writer's housekeeping between transactions, once their jobs are done. False if it fails. */
bool db_settle(struct txn *txn);

db_rows db_query(struct txn *txn, const char *sql, struct db_values values);

/* The first row, or NULL; and its first column, or 0. */
const struct db_value *db_row(struct txn *txn, const char *sql, struct db_values values);
int64_t db_number(struct txn *txn, const char *sql, struct db_values values);

/* The row of `select` whose column "name" is this one, but for the case of ASCII letters. */
const struct db_value *db_row_named(struct txn *txn, const char *select, const char *name);

/* The first need not wait for the database. The second does, and says how many rows it changed. */
void db_run(struct txn *txn, const char *sql, struct db_values values);
int64_t db_change(struct txn *txn, const char *sql, struct db_values values);

/* For "INSERT INTO table (columns) VALUES (values)" without the id. Returns the id that it gets. */
int64_t db_insert(struct txn *txn, const char *sql, struct db_values values);

/* The id for a row that the transaction inserts next into this table, with db_run(). */
int64_t db_take_id(struct txn *txn, const char *table);

/* Gives out no id below `next_id` from now on. */
void db_skip_ids(struct txn *txn, const char *table, int64_t next_id);

/* The rest is SQLite's alone. */
#define DB_FILE "psapd.db"

/* A consistent copy in a new file, not yet synced. With `checks`, only of one that is whole and
 * ours. */
bool db_copy(const char *from, const char *to, bool checks, struct error *error);
