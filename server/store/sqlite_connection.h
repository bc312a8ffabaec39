/* What the files of the SQLite engine share. */
#pragma once

#include <sqlite3.h>

#include "store/db.h"

enum { CACHE_SIZE = 256, BUSY_TIMEOUT = 2000 };

struct prepared {
    char *sql;
    sqlite3_stmt *statement;
};

struct connection {
    sqlite3 *database;
    bool writes;
    struct prepared cache[CACHE_SIZE];

    /* The writer's. Closing the descriptor would drop the locks of every connection. */
    int descriptor;
    int log_pages;
    int checkpoint_due; /* at so many of them */
};

/* Fails the transaction with the connection's last error. */
void sqlite_fail(struct txn *txn);

void sqlite_run_script(struct txn *txn, const char *sql);
void sqlite_forget_statements(struct connection *connection);

/* Takes over from SQLite's own checkpoints, which hold up their commit and hide their errors. */
void sqlite_begin_checkpoints(struct txn *txn, const char *path);
