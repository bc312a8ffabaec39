/*
 * What a database engine provides, for db.c and search.h to call. Each is a folder here, with its
 * migrations in a folder of db/.
 */
#pragma once

#include "store/query.h"

/* A user's words, as an engine has made them ready for one transaction. */
struct words {
    const char *query;
    const char *quick_query; /* the same for one index, if the engine has a faster form there */
};

enum call_key { KEY_REQUEST_ID, KEY_SENDER };

/* search.h says what these do. Those that keep an index are NULL where the database does. */
struct finder {
    void (*add_call)(struct txn *txn, int64_t id);
    void (*forget_call)(struct txn *txn, int64_t id);
    void (*renew_call)(struct txn *txn, int64_t id);
    void (*add_step)(struct txn *txn, int64_t id, const char *text);
    void (*forget_step)(struct txn *txn, int64_t id, const char *text);
    void (*catch_up)(struct txn *txn);
    bool (*tidy)(struct txn *txn, size_t index, bool is_first_step);

    const struct words *(*prepare_words)(struct txn *txn, const char *typed);
    void (*calls_with_words)(struct query *query, const struct words *words, struct id_range range);
    void (*calls_with_key)(struct query *query, enum call_key key, const char *value,
                           struct id_range range);
    void (*steps_with_words)(struct query *query, const struct words *words);
};

/* Tells of the events that other nodes commit. */
struct listener;

/* db.h says what these do. Statements come only to a transaction that has not failed. */
struct engine {
    void (*connect)(struct txn *txn);
    void (*disconnect)(struct txn *txn); /* also after `connect` has failed */
    void (*begin)(struct txn *txn);
    void (*end)(struct txn *txn);
    void (*settle)(struct txn *txn); /* optional */

    db_rows (*query)(struct txn *txn, const char *sql, struct db_values values);
    void (*run)(struct txn *txn, const char *sql, struct db_values values);
    int64_t (*change)(struct txn *txn, const char *sql, struct db_values values);
    int64_t (*insert)(struct txn *txn, const char *sql, struct db_values values);
    int64_t (*take_id)(struct txn *txn, const char *table);
    void (*skip_ids)(struct txn *txn, const char *table, int64_t next_id);

    const char *same_name; /* a condition: `name` is $1 but for the case of ASCII letters */
    const struct finder *finder;

    /* Of an engine that nodes share. `notify` runs on a thread of the listener's. */
    struct listener *(*listen)(const struct txn *writer, void (*notify)(void *context),
                               void *context);
    void (*stop_listening)(struct listener *listener);
};

extern const struct engine sqlite_engine;
extern const struct engine postgresql_engine;
