/* What the files of the SQLite engine share. */
#pragma once

#include <sqlite3.h>

#include "store/engine.h"

enum { CACHE_SIZE = 256, BUSY_TIMEOUT = 2000 };

struct prepared {
    char *sql;
    sqlite3_stmt *statement;
};

struct sqlite_connection {
    sqlite3 *database;
    struct prepared cache[CACHE_SIZE];

    /* The writer's. Closing the descriptor would drop the locks of every connection. */
    int descriptor;
    int log_pages;
    int checkpoint_due; /* at so many of them */
};

static inline struct sqlite_connection *link_of(const struct txn *txn)
{
    return txn->connection;
}

void sqlite_connect(struct txn *txn);
void sqlite_disconnect(struct txn *txn);

/* Fails the transaction with the connection's last error. */
void sqlite_fail(struct txn *txn);

void sqlite_run_script(struct txn *txn, const char *sql);
void sqlite_forget_statements(struct sqlite_connection *connection);

/* Takes over from SQLite's own checkpoints, which hold up their commit and hide their errors. */
void sqlite_begin_checkpoints(struct txn *txn, const char *path);
void sqlite_settle(struct txn *txn);

/* The part of the finder that is in words.c. */
const struct words *sqlite_prepare_words(struct txn *txn, const char *typed);
void sqlite_calls_with_words(struct query *query, const struct words *words, struct id_range range);
void sqlite_steps_with_words(struct query *query, const struct words *words);

extern const struct finder sqlite_finder;
