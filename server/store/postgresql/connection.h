/*
 * What the files of the PostgreSQL engine share.
 *
 * Every writing transaction of every node holds one advisory lock. So each sees all that came
 * before it, as on SQLite, and ids, events and the audit chain are in the order of the commits.
 */
#pragma once

#include <jansson.h>
#include <libpq-fe.h>

#include "store/engine.h"
#include "store/postgresql/seat.h"

/* The first half of each lock's key, so that two centres can have a schema each in one database. */
#define CENTRE_KEY "hashtext(current_schema())"
#define TAKE_WRITERS_LOCK "SELECT pg_advisory_xact_lock(" CENTRE_KEY ", 0)"

#define EVENTS_CHANNEL "psapd_events"

struct counter {
    const char *table;
    int64_t last;
    bool has_risen;
};

struct postgresql_connection {
    struct seat *seat; /* its own, or its writer's */
    unsigned term;
    PGconn *server;   /* NULL while there is none */
    json_t *prepared; /* the writer's statements: from their text to their number */
    int64_t patience; /* with a server that is silent */
    bool was_warned;
    LIST_OF(struct counter) counters; /* of the writer's transaction, in its arena */
};

static inline struct postgresql_connection *link_of(const struct txn *txn)
{
    return txn->connection;
}

/* Opens the session, and migrates if it is a writer's first. On failure there is no server. */
void postgresql_connect(struct txn *txn);
void postgresql_reconnect(struct txn *txn);
void postgresql_hang_up(struct txn *txn);

/* Fails the transaction unless the database's schema, of that version, is ours. */
void postgresql_check_version(struct txn *txn, int64_t version);

/* Fails the transaction with one of libpq's messages. */
void postgresql_fail(struct txn *txn, const char *message);

/* Statements go out in a pipeline. The first does not wait, so a later one learns if it failed. */
void postgresql_run(struct txn *txn, const char *sql, struct db_values values);
db_rows postgresql_query(struct txn *txn, const char *sql, struct db_values values);
int64_t postgresql_change(struct txn *txn, const char *sql, struct db_values values);

struct listener *postgresql_listen(const struct txn *writer, void (*notify)(void *context),
                                   void *context);
void postgresql_stop_listening(struct listener *listener);

extern const struct finder postgresql_finder;
