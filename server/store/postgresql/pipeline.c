/* Sends statements and reads their results, within the patience of the connection. */
#include <inttypes.h>
#include <poll.h>
#include <stdlib.h>

#include "base/text.h"
#include "store/postgresql/connection.h"

enum { AS_TEXT, AS_BINARY };
enum { BYTEA_OID = 17, INT8_OID = 20, INT4_OID = 23, FLOAT8_OID = 701 };

struct parameters {
    const char **data;
    int *sizes;
    int *formats;
};

void postgresql_fail(struct txn *txn, const char *message)
{
    const char *line = txn->arena ? text_keep_line(txn->arena, span_of(message)) : NULL;

    if (!txn->failed)
        error_set(&txn->error, "%s", line ? line : "the connection failed");
    txn->failed = true;
}

static void fail_as_server_says(struct txn *txn)
{
    postgresql_fail(txn, PQerrorMessage(link_of(txn)->server));
}

/* Text that is not UTF-8 would fail all the calls that share the transaction. */
static const char *parameter_of(struct arena *arena, const struct db_value *value)
{
    struct span text = {value->text, value->size};

    switch (value->type) {
    case DB_INTEGER:
        return arena_format(arena, "%" PRId64, value->integer);
    case DB_REAL:
        return arena_format(arena, "%.17g", value->real);
    case DB_TEXT:
        return text_is_utf8(text) ? value->text : text_repair(arena, text).data;
    case DB_BLOB:
        return value->text;
    case DB_NULL:
        break;
    }
    return NULL;
}

static struct parameters parameters_of(struct arena *arena, struct db_values values)
{
    struct parameters parameters = {
        arena_alloc(arena, values.count * sizeof *parameters.data),
        arena_alloc(arena, values.count * sizeof *parameters.sizes),
        arena_alloc(arena, values.count * sizeof *parameters.formats),
    };

    for (size_t i = 0; !arena_failed(arena) && i < values.count; i++) {
        parameters.data[i] = parameter_of(arena, &values.items[i]);
        parameters.sizes[i] = (int)values.items[i].size;
        parameters.formats[i] = values.items[i].type == DB_BLOB ? AS_BINARY : AS_TEXT;
    }
    return parameters;
}

/* A failure ends the connection, so a statement that is listed is prepared. NULL on failure. */
static const char *prepare(struct txn *txn, const char *sql)
{
    struct postgresql_connection *link = link_of(txn);
    const json_t *known = json_object_get(link->prepared, sql);

    if (known)
        return json_string_value(known);

    const char *name = arena_format(txn->arena, "s%zu", json_object_size(link->prepared));
    bool is_sent = json_object_set_new_nocheck(link->prepared, sql, json_string(name)) == 0 &&
                   PQsendPrepare(link->server, name, sql, 0, NULL);
    return is_sent ? name : NULL;
}

/* A reader's statements are planned each time: the best way to search depends on the words. */
void postgresql_run(struct txn *txn, const char *sql, struct db_values values)
{
    PGconn *server = link_of(txn)->server;
    struct parameters given = parameters_of(txn->arena, values);
    int count = (int)values.count;
    bool is_sent;

    if (!db_is_sound(txn))
        return;
    if (txn->use == DB_READS) {
        is_sent = PQsendQueryParams(server, sql, count, NULL, given.data, given.sizes,
                                    given.formats, AS_BINARY);
    } else {
        const char *name = prepare(txn, sql);

        is_sent = name && PQsendQueryPrepared(server, name, count, given.data, given.sizes,
                                              given.formats, AS_BINARY);
    }
    if (!is_sent)
        fail_as_server_says(txn);
}

/* False if the patience runs out, or if the writer gives this server up meanwhile. */
static bool await_socket(const struct postgresql_connection *link, short events)
{
    enum { SLICE = 250 };
    struct pollfd socket = {PQsocket(link->server), events, 0};

    for (int64_t left = link->patience; left > 0; left -= SLICE) {
        if (poll(&socket, 1, SLICE) != 0)
            return true;
        if (!seat_is_in_term(link->seat, link->term))
            break;
    }
    return false;
}

static bool await_result(struct txn *txn)
{
    const struct postgresql_connection *link = link_of(txn);

    while (!txn->failed && PQisBusy(link->server)) {
        int unsent = PQflush(link->server);
        short events = unsent ? POLLIN | POLLOUT : POLLIN;

        if (unsent >= 0 && PQisBusy(link->server) && !await_socket(link, events))
            postgresql_fail(txn, "the server does not answer");
        else if (unsent < 0 || !PQconsumeInput(link->server))
            fail_as_server_says(txn);
    }
    if (PQstatus(link->server) != CONNECTION_OK)
        fail_as_server_says(txn);
    return !txn->failed;
}

static int64_t rows_changed(PGresult *result)
{
    return PQresultStatus(result) == PGRES_COMMAND_OK ? strtoll(PQcmdTuples(result), NULL, 10) : 0;
}

/* An error's detail and context may quote a call, which must not reach the log. */
static void fail_with(struct txn *txn, const PGresult *result)
{
    const char *message = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);

    postgresql_fail(txn, message ? message : PQresultErrorMessage(result));
}

/* Waits for all that was sent. Returns the result of the last statement, or NULL. */
static PGresult *last_result(struct txn *txn)
{
    PGconn *server = link_of(txn)->server;
    PGresult *last = NULL;

    if (!txn->failed && !PQpipelineSync(server))
        fail_as_server_says(txn);
    while (!txn->failed && await_result(txn)) {
        PGresult *result = PQgetResult(server);

        if (!result)
            continue; /* between two statements */
        if (PQresultStatus(result) == PGRES_PIPELINE_SYNC) {
            PQclear(result);
            return last;
        }
        if (PQresultStatus(result) == PGRES_FATAL_ERROR)
            fail_with(txn, result);
        txn->has_written |= rows_changed(result) > 0;
        PQclear(last);
        last = result;
    }
    PQclear(last);
    return NULL;
}

static uint64_t read_big_endian(struct span bytes)
{
    uint64_t bits = 0;

    for (size_t i = 0; i < bytes.size; i++)
        bits = bits << 8 | (unsigned char)bytes.data[i];
    return bits;
}

static struct db_value read_column(struct arena *arena, const PGresult *result, int row, int column)
{
    struct span bytes = {PQgetvalue(result, row, column), (size_t)PQgetlength(result, row, column)};
    Oid type = PQftype(result, column);

    if (PQgetisnull(result, row, column))
        return as_real(NAN);
    if (type == INT8_OID)
        return as_integer((int64_t)read_big_endian(bytes));
    if (type == INT4_OID)
        return as_integer((int32_t)read_big_endian(bytes));
    if (type == FLOAT8_OID) {
        union {
            uint64_t bits;
            double real;
        } number = {read_big_endian(bytes)};

        return as_real(number.real);
    }

    struct db_value value = as_blob(arena_copy_bytes(arena, bytes));
    value.type = type == BYTEA_OID ? DB_BLOB : DB_TEXT;
    return value;
}

db_rows postgresql_query(struct txn *txn, const char *sql, struct db_values values)
{
    db_rows rows = {0};

    postgresql_run(txn, sql, values);

    PGresult *result = last_result(txn);
    for (int row = 0; row < PQntuples(result); row++) {
        int count = PQnfields(result);
        struct db_value *columns = arena_alloc(txn->arena, (size_t)count * sizeof *columns);

        for (int column = 0; columns && column < count; column++)
            columns[column] = read_column(txn->arena, result, row, column);
        LIST_ADD(txn->arena, &rows, columns);
    }
    PQclear(result);
    return rows;
}

int64_t postgresql_change(struct txn *txn, const char *sql, struct db_values values)
{
    postgresql_run(txn, sql, values);

    PGresult *result = last_result(txn);
    int64_t count = result ? rows_changed(result) : 0;
    PQclear(result);
    return count;
}
