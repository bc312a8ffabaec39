/* The transactions and the ids of the PostgreSQL engine. */
#include <stdlib.h>

#include "base/text.h"
#include "store/postgresql/connection.h"

static struct counter *counter_of(struct txn *txn, struct span table)
{
    const struct postgresql_connection *link = link_of(txn);

    for (size_t i = 0; i < link->counters.count; i++) {
        if (span_is(table, link->counters.items[i].table))
            return &link->counters.items[i];
    }
    postgresql_fail(txn, "a table has no counter");
    return NULL;
}

static void begin_writing(struct txn *txn)
{
    struct postgresql_connection *link = link_of(txn);

    db_run(txn, "BEGIN ISOLATION LEVEL READ COMMITTED", NO_VALUES);
    db_run(txn, TAKE_WRITERS_LOCK, NO_VALUES);

    db_rows rows = db_query(txn, "SELECT name, last FROM counters", NO_VALUES);
    link->counters = (struct postgresql_connection){0}.counters;
    for (size_t i = 0; i < rows.count; i++)
        LIST_ADD(txn->arena, &link->counters,
                 ((struct counter){rows.items[i][0].text, rows.items[i][1].integer, false}));

    /* Another node may have been upgraded. */
    const struct counter *schema = counter_of(txn, span_of("schema"));
    if (schema)
        postgresql_check_version(txn, schema->last);
}

static void try_to_begin(struct txn *txn)
{
    if (txn->use == DB_READS)
        db_query(txn, "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY", NO_VALUES);
    else
        begin_writing(txn);
}

/* A connection that was lost while it was idle, as in a failover, costs no one an error. */
static void begin(struct txn *txn)
{
    const struct postgresql_connection *link = link_of(txn);

    if (link->server && seat_is_in_term(link->seat, link->term)) {
        try_to_begin(txn);
        if (!txn->failed)
            return;
    }
    txn->failed = false;
    postgresql_reconnect(txn);
    try_to_begin(txn);
}

static void commit(struct txn *txn)
{
    struct postgresql_connection *link = link_of(txn);

    for (size_t i = 0; i < link->counters.count; i++) {
        const struct counter *counter = &link->counters.items[i];

        if (counter->has_risen)
            db_run(txn, "UPDATE counters SET last = $2 WHERE name = $1",
                   VALUES(as_text(counter->table), as_integer(counter->last)));
    }
    if (txn->added_events)
        db_run(txn, "NOTIFY " EVENTS_CHANNEL, NO_VALUES);
    link->was_warned = false;
    db_query(txn, "COMMIT", NO_VALUES);
    if (link->was_warned)
        postgresql_fail(txn, "a commit may not have reached the standby");
}

/*
 * Hanging up rolls back, whatever state the pipeline and the server are in. The node then no longer
 * knows which work is marked as its own, so it comes back under a new number.
 */
static void end(struct txn *txn)
{
    if (!txn->failed)
        commit(txn);
    if (txn->failed) {
        postgresql_hang_up(txn);
        txn->node = 0;
    }
}

static int64_t take_id_in(struct txn *txn, struct span table)
{
    struct counter *counter = counter_of(txn, table);

    if (!counter)
        return 0;
    counter->has_risen = true;
    return ++counter->last;
}

static int64_t take_id(struct txn *txn, const char *table)
{
    return take_id_in(txn, span_of(table));
}

static void skip_ids(struct txn *txn, const char *table, int64_t next_id)
{
    struct counter *counter = counter_of(txn, span_of(table));

    if (counter && counter->last < next_id - 1)
        *counter = (struct counter){counter->table, next_id - 1, true};
}

/* The id is put at the head of both lists, so that no answer need be waited for. */
static int64_t insert(struct txn *txn, const char *sql, struct db_values values)
{
    struct span rest = span_skip(span_of(sql), strlen("INSERT INTO "));
    struct span table = span_trim(span_take_until(&rest, '('));
    struct span columns = span_take_until(&rest, '(');
    struct db_value *all = arena_alloc(txn->arena, (values.count + 1) * sizeof *all);
    int64_t id = take_id_in(txn, table);

    if (!all)
        return 0;
    memcpy(all, values.items, values.count * sizeof *all);
    all[values.count] = as_integer(id);
    db_run(txn,
           arena_format(txn->arena, "INSERT INTO %.*s (id, %.*s($%zu, %.*s", SPAN_ARGS(table),
                        SPAN_ARGS(columns), values.count + 1, SPAN_ARGS(rest)),
           (struct db_values){all, values.count + 1});
    return id;
}

static void disconnect(struct txn *txn)
{
    if (!txn->connection)
        return;
    postgresql_hang_up(txn);
    if (!txn->writer)
        seat_free(link_of(txn)->seat);
    free(txn->connection);
}

const struct engine postgresql_engine = {
    .connect = postgresql_connect,
    .disconnect = disconnect,
    .begin = begin,
    .end = end,
    .query = postgresql_query,
    .run = postgresql_run,
    .change = postgresql_change,
    .insert = insert,
    .take_id = take_id,
    .skip_ids = skip_ids,
    .same_name = "lower(name COLLATE \"C\") = lower($1 COLLATE \"C\")",
    .finder = &postgresql_finder,
    .listen = postgresql_listen,
    .stop_listening = postgresql_stop_listening,
};
