/* Connects to PostgreSQL, sets the session up, and migrates. */
#include <sodium.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/log.h"
#include "base/text.h"
#include "store/postgresql/connection.h"

/* The writer's leaves a sender most of its 32 s for another node. */
#define WRITER_PATIENCE (5 * SECOND)
#define READER_PATIENCE (30 * SECOND)
#define MIGRATION_PATIENCE DAY

/* After a failover every node reconnects, and none has died just because it is slower. */
#define REUNION_TIME (5 * SECOND)

extern const char *const postgresql_migrations[]; /* db/postgresql, in order */

/* A commit whose wait for the standby was cancelled succeeds, with no more than a warning. */
static void take_notice(void *context, const PGresult *notice)
{
    struct postgresql_connection *link = context;

    link->was_warned |=
        text_equal(PQresultErrorField(notice, PG_DIAG_SEVERITY_NONLOCALIZED), "WARNING");
}

static void set_up_writer(struct txn *txn)
{
    static const char *const statements[] = {
        "SET client_min_messages = warning",
        "SET statement_timeout = 0",
        "SET lock_timeout = '3s'",

        /* A plan that was made while a table was empty must still do in a flood. */
        "SET enable_seqscan = off",

        /* So that the locks of a machine that has died are soon free. */
        "SET tcp_keepalives_idle = 3",
        "SET tcp_keepalives_interval = 1",
        "SET tcp_user_timeout = 6000",
    };

    db_run(txn,
           "SELECT set_config('synchronous_commit', 'on', false)"
           " WHERE current_setting('synchronous_commit') IN ('off', 'local')",
           NO_VALUES);
    for (size_t i = 0; i < COUNT_OF(statements); i++)
        db_run(txn, statements[i], NO_VALUES);
}

/* libpq's own message for a malformed URI quotes it, password and all. */
static bool is_well_formed(const char *uri)
{
    PQconninfoOption *options = PQconninfoParse(uri, NULL);

    PQconninfoFree(options);
    return options != NULL;
}

static void open_session(struct txn *txn)
{
    struct postgresql_connection *link = link_of(txn);

    link->server = (txn->writer ? seat_join : seat_take)(link->seat, &link->term);
    link->prepared = json_object();
    link->patience = txn->use == DB_SERVES ? WRITER_PATIENCE : READER_PATIENCE;
    if (!link->server)
        postgresql_fail(txn, "the server is away");
    else if (PQstatus(link->server) != CONNECTION_OK || PQsetnonblocking(link->server, true) != 0 ||
             !PQenterPipelineMode(link->server))
        postgresql_fail(txn, PQerrorMessage(link->server));
    else if (!text_equal(PQparameterStatus(link->server, "server_encoding"), "UTF8"))
        postgresql_fail(txn, "its encoding must be UTF8");
    else
        PQsetNoticeReceiver(link->server, take_notice, link);
    db_run(txn, "SET jit = off", NO_VALUES);
    if (txn->use != DB_READS)
        set_up_writer(txn);
    db_query(txn, "SELECT 1", NO_VALUES);
}

/* A node that hangs in the middle of a transaction would keep all the others from writing. */
static void unseat_silent_writer(struct txn *txn)
{
    db_rows ended = db_query(
        txn,
        "SELECT pg_terminate_backend(pid) FROM live_nodes JOIN pg_stat_activity USING (pid)"
        " WHERE xact_start IS NOT NULL AND wait_event = 'ClientRead'"
        " AND state_change < now() - interval '2.5 s'",
        NO_VALUES);

    if (ended.count)
        log_warning("database: a node that held up the others was disconnected");
}

static void join_nodes(struct txn *txn)
{
    if (txn->use != DB_SERVES)
        return;
    if (!txn->node)
        txn->node = 2 + randombytes_uniform(INT32_MAX - 2);
    db_query(txn, "SELECT pg_advisory_lock_shared(" CENTRE_KEY ", $1)",
             VALUES(as_integer(txn->node)));
    unseat_silent_writer(txn);
}

static int64_t newest_version(void)
{
    int64_t newest = 0;

    while (postgresql_migrations[newest])
        newest++;
    return newest;
}

void postgresql_check_version(struct txn *txn, int64_t version)
{
    if (!txn->failed && version != newest_version())
        txn->failed = !error_set(&txn->error,
                                 "%s psapd wrote it (schema %d; this one knows %d), so it was left "
                                 "untouched. Run that psapd",
                                 version > newest_version() ? "a newer" : "an older", (int)version,
                                 (int)newest_version());
}

static int64_t read_version(struct txn *txn)
{
    if (!db_row(txn,
                "SELECT 1 FROM pg_tables WHERE schemaname = current_schema()"
                " AND tablename = 'counters'",
                NO_VALUES))
        return 0;
    return db_number(txn, "SELECT last FROM counters WHERE name = 'schema'", NO_VALUES);
}

/* Under the writers' lock, so that of nodes that start together one does it and the rest wait. */
static void migrate(struct txn *txn)
{
    int64_t patience = link_of(txn)->patience;

    link_of(txn)->patience = MIGRATION_PATIENCE;
    db_run(txn, "BEGIN ISOLATION LEVEL READ COMMITTED", NO_VALUES);
    db_run(txn, "SET LOCAL lock_timeout = 0", NO_VALUES);
    db_run(txn, TAKE_WRITERS_LOCK, NO_VALUES);
    for (int64_t version = read_version(txn); !txn->failed && version < newest_version();) {
        /* A pipeline takes one statement at a time, but EXECUTE a whole script. */
        db_run(txn,
               arena_format(txn->arena, "DO $do$ BEGIN EXECUTE $script$%s$script$; END $do$",
                            postgresql_migrations[version++]),
               NO_VALUES);
        db_query(txn, "UPDATE counters SET last = $1 WHERE name = 'schema'",
                 VALUES(as_integer(version)));
        if (!txn->failed)
            log_info("database: migrated to schema %d", (int)version);
    }
    db_query(txn, "COMMIT", NO_VALUES);
    link_of(txn)->patience = patience;
}

static void establish(struct txn *txn)
{
    if (!is_well_formed(txn->place.uri)) {
        postgresql_fail(txn, "its URI is malformed. Write a special character as %XX");
        return;
    }
    open_session(txn);
    if (txn->use == DB_READS)
        return;
    if (read_version(txn) < newest_version())
        migrate(txn);
    postgresql_check_version(txn, read_version(txn));
    join_nodes(txn);
}

void postgresql_connect(struct txn *txn)
{
    struct postgresql_connection *link = calloc(1, sizeof *link);

    txn->connection = link;
    if (link)
        link->seat = txn->writer ? link_of(txn->writer)->seat : seat_new(txn->place.uri);
    if (!link || !link->seat) {
        txn->failed = !error_no_memory(&txn->error);
        return;
    }
    establish(txn);
    if (txn->failed)
        error_prefix(&txn->error, "cannot use the PostgreSQL database: ");
}

void postgresql_reconnect(struct txn *txn)
{
    postgresql_hang_up(txn);
    open_session(txn);
    join_nodes(txn);
    txn->knows_nodes_from = clock_monotonic() + REUNION_TIME;
}

void postgresql_hang_up(struct txn *txn)
{
    struct postgresql_connection *link = link_of(txn);

    PQfinish(link->server);
    json_decref(link->prepared);
    link->server = NULL;
    link->prepared = NULL;
}
