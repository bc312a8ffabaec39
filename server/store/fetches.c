#include "store/fetches.h"

#include "base/clock.h"
#include "base/text.h"
#include "store/db.h"
#include "store/due.h"

/* Longer than an attempt, and than a call's checks, can take. */
#define FETCH_LEASE (150 * SECOND)
#define REREADING_LEASE (30 * SECOND)

#define COLUMNS "uri, purpose, data_type, state, detail, attempts, fetches.version, fetched"
enum { COLUMN_COUNT = 8 };

static struct fetch read_fetch(const struct db_value *column)
{
    struct fetch fetch = {0};

    fetch.uri = column++->text;
    fetch.purpose = (enum fetch_purpose)text_index(fetch_purpose_names, column++->text);
    fetch.data_type = column++->text;
    fetch.state = (enum fetch_state)text_index(fetch_state_names, column++->text);
    fetch.detail = column++->text;
    fetch.attempts = column++->integer;
    fetch.version = column++->integer;
    fetch.fetched = column->integer;
    return fetch;
}

static struct db_value as_due(const struct fetch *fetch)
{
    if (fetch->state != FETCH_PENDING)
        return as_optional(0);
    if (fetch->is_under_way)
        return as_integer(clock_now() + FETCH_LEASE);
    return as_integer(fetch->due ? fetch->due : AT_ONCE);
}

void store_add_fetches(struct txn *txn, int64_t call_id, const fetch_list *fetches)
{
    for (size_t i = 0; i < fetches->count; i++) {
        const struct fetch *fetch = &fetches->items[i];

        if (fetch->version)
            continue;
        db_run(txn,
               "INSERT INTO fetches (call_id, number, uri, purpose, data_type, state, detail,"
               " attempts, due, is_under_way, version, fetched, content_type, content)"
               " VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, 0, $11, $12, $13)"
               " ON CONFLICT DO NOTHING",
               VALUES(as_integer(call_id), as_integer((int64_t)i + 1), as_text(fetch->uri),
                      as_text(fetch_purpose_names[fetch->purpose]), as_text(fetch->data_type),
                      as_text(fetch_state_names[fetch->state]), as_text(fetch->detail),
                      as_integer(fetch->attempts), as_due(fetch),
                      fetch->is_under_way ? as_holder(txn) : as_integer(0),
                      as_optional(fetch->fetched), as_text(fetch->content_type),
                      as_blob(fetch->content)));
    }
}

void store_load_fetches(struct txn *txn, int64_t call_id, struct call *call)
{
    db_rows rows = db_query(
        txn,
        "SELECT " COLUMNS ", content_type, content FROM fetches WHERE call_id = $1 ORDER BY number",
        VALUES(as_integer(call_id)));

    for (size_t i = 0; i < rows.count; i++) {
        const struct db_value *document = rows.items[i] + COLUMN_COUNT;
        struct fetch fetch = read_fetch(rows.items[i]);

        fetch.content_type = document[0].text;
        fetch.content = (struct span){document[1].text, document[1].size};
        LIST_ADD(call->arena, &call->fetches, fetch_copy(call->arena, &fetch));
    }
}

fetch_list store_list_fetches(struct txn *txn, int64_t call_id)
{
    db_rows rows = db_query(txn,
                            "SELECT " COLUMNS ", read_version FROM fetches JOIN requests"
                            " USING (call_id) WHERE call_id = $1 ORDER BY number",
                            VALUES(as_integer(call_id)));
    fetch_list fetches = {0};

    for (size_t i = 0; i < rows.count; i++) {
        struct fetch fetch = read_fetch(rows.items[i]);

        if (fetch.version > rows.items[i][COLUMN_COUNT].integer)
            fetch.state = FETCH_PENDING;
        LIST_ADD(txn->arena, &fetches, fetch);
    }
    return fetches;
}

static void mend_after_clock_step(struct txn *txn, const char *table, int64_t now)
{
    db_run(txn, arena_format(txn->arena, "UPDATE %s SET due = $1 WHERE due > $2", table),
           VALUES(as_integer(now), as_integer(now + FAR_FUTURE)));
}

due_fetches store_take_fetches(struct txn *txn, struct arena *arena, size_t limit)
{
    int64_t now = txn->now;
    due_fetches taken = {0};

    mend_after_clock_step(txn, "fetches", now);
    db_rows rows = db_query(txn,
                            "SELECT " COLUMNS
                            ", call_id, number FROM fetches WHERE due <= $1 ORDER BY due LIMIT $2",
                            VALUES(as_integer(now), as_integer((int64_t)limit)));
    for (size_t i = 0; i < rows.count; i++) {
        const struct db_value *key = rows.items[i] + COLUMN_COUNT;
        struct fetch fetch = read_fetch(rows.items[i]);
        struct due_fetch due = {{key[0].integer, key[1].integer}, fetch_copy(arena, &fetch)};

        db_run(txn,
               "UPDATE fetches SET due = $3, is_under_way = $4 WHERE call_id = $1 AND number = $2",
               VALUES(key[0], key[1], as_integer(now + FETCH_LEASE), as_holder(txn)));
        LIST_ADD(arena, &taken, due);
    }
    return taken;
}

id_list store_take_stale_requests(struct txn *txn, struct arena *arena, size_t limit)
{
    int64_t now = txn->now;
    id_list taken = {0};

    mend_after_clock_step(txn, "requests", now);
    db_rows rows =
        db_query(txn, "SELECT call_id FROM requests WHERE due <= $1 ORDER BY due LIMIT $2",
                 VALUES(as_integer(now), as_integer((int64_t)limit)));
    for (size_t i = 0; i < rows.count; i++) {
        db_run(txn, "UPDATE requests SET due = $2 WHERE call_id = $1",
               VALUES(rows.items[i][0], as_integer(now + REREADING_LEASE)));
        LIST_ADD(arena, &taken, rows.items[i][0].integer);
    }
    return taken;
}

void store_release_fetches(struct txn *txn)
{
    db_run(
        txn,
        "UPDATE fetches SET due = $1, is_under_way = 0 WHERE due IS NOT NULL AND " AT_NO_LIVE_NODE,
        VALUES(as_integer(AT_ONCE)));
    db_run(txn, "UPDATE requests SET due = $1 WHERE due IS NOT NULL", VALUES(as_integer(AT_ONCE)));
}

void store_settle_fetch(struct txn *txn, struct fetch_id id, const struct fetch *fetch)
{
    struct db_value call_id = as_integer(id.call_id);
    struct db_value number = as_integer(id.number);
    int64_t was_pending =
        db_change(txn,
                  "UPDATE fetches SET state = $3, detail = $4, attempts = $5, due = $6,"
                  " is_under_way = 0 WHERE call_id = $1 AND number = $2 AND state = 'pending'",
                  VALUES(call_id, number, as_text(fetch_state_names[fetch->state]),
                         as_text(fetch->detail), as_integer(fetch->attempts), as_due(fetch)));

    if (!was_pending || fetch->state == FETCH_PENDING)
        return;
    db_run(txn, "UPDATE requests SET version = version + 1, due = $2 WHERE call_id = $1",
           VALUES(call_id, as_integer(txn->now)));
    db_run(txn,
           "UPDATE fetches SET version = (SELECT version FROM requests WHERE call_id = $1)"
           " WHERE call_id = $1 AND number = $2",
           VALUES(call_id, number));
    if (fetch->state == FETCH_DONE)
        db_run(txn,
               "UPDATE fetches SET fetched = $3, content_type = $4, content = $5"
               " WHERE call_id = $1 AND number = $2",
               VALUES(call_id, number, as_integer(fetch->fetched), as_text(fetch->content_type),
                      as_blob(fetch->content)));
}

void store_restart_fetch(struct txn *txn, struct fetch_id id)
{
    db_run(txn,
           "UPDATE fetches SET state = 'pending', detail = NULL, attempts = 0, due = $3"
           " WHERE call_id = $1 AND number = $2 AND is_under_way = 0"
           " AND (state <> 'done' OR purpose = 'location')",
           VALUES(as_integer(id.call_id), as_integer(id.number), as_integer(AT_ONCE)));
}
