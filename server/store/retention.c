#include "store/retention.h"

#include <inttypes.h>
#include <string.h>

#include "base/clock.h"
#include "store/audit.h"
#include "store/removal.h"
#include "store/search.h"
#include "store/settings.h"

/* Calls and notes that one step removes, and light rows that it looks at. */
enum { STEP = 100, LIGHT_STEP = 1000 };

int64_t store_retention_days(struct txn *txn)
{
    pair_list settings = store_read_settings(txn, txn->arena, "retention");
    int64_t days = 0;

    span_to_integer(span_of(pair_find(&settings, "days", 0)), &days);
    return days;
}

void store_set_retention_days(struct txn *txn, int64_t days)
{
    store_save_setting(
        txn, "retention",
        (struct pair){"days", days ? arena_format(txn->arena, "%" PRId64, days) : NULL});
}

static int64_t remove_steps(struct txn *txn, struct db_value incident_id, int64_t limit)
{
    db_rows steps =
        db_query(txn, "SELECT id, actor, text FROM timeline WHERE incident_id = $1 LIMIT $2",
                 VALUES(incident_id, as_integer(limit)));

    for (size_t i = 0; i < steps.count; i++) {
        const struct db_value *step = steps.items[i];

        if (step[1].text)
            search_forget_step(txn, step[0].integer, step[2].text);
        db_run(txn, "DELETE FROM timeline WHERE id = $1", VALUES(step[0]));
    }
    return (int64_t)steps.count;
}

/* The incident goes at once, so that nothing can reopen it while its calls follow. */
static void remove_incident(struct txn *txn, struct db_value id)
{
    /* What the dispatch system has not heard of yet stays. */
    if (db_row(txn,
               "SELECT 1 FROM outbox WHERE incident_id = $1"
               " OR incident_id IN (SELECT id FROM incidents WHERE merged_into = $1) LIMIT 1",
               VALUES(id)))
        return;
    db_run(txn, "DELETE FROM incidents WHERE id = $1 OR merged_into = $1", VALUES(id));
    db_run(txn, "INSERT INTO removals (incident_id) VALUES ($1)", VALUES(id));
    store_audit(txn, "psapd", "incident.remove", arena_format(txn->arena, "%" PRId64, id.integer),
                "retention");
}

/* Returns whether there was anything to remove. */
static bool remove_remains(struct txn *txn)
{
    db_rows gone =
        db_query(txn, "SELECT incident_id FROM removals LIMIT $1", VALUES(as_integer(STEP)));
    int64_t budget = STEP;

    for (size_t i = 0; i < gone.count && budget > 0; i++) {
        struct db_value id = gone.items[i][0];

        budget -= store_remove_calls(
            txn, db_query(txn, "SELECT id FROM calls WHERE incident_id = $1 LIMIT $2",
                          VALUES(id, as_integer(budget))));
        if (budget > 0 && remove_steps(txn, id, STEP) < STEP)
            db_run(txn, "DELETE FROM removals WHERE incident_id = $1", VALUES(id));
    }
    return gone.count > 0;
}

/* A call or a note that came after the closing starts the time anew. */
static void remove_incidents(struct txn *txn, struct retention *retention, int64_t cutoff)
{
    db_rows closed = db_query(txn,
                              "SELECT closed, id, last_call, (SELECT max(at) FROM timeline WHERE"
                              " incident_id = incidents.id) FROM incidents WHERE closed < $1 AND"
                              " merged_into IS NULL AND (closed, id) > ($2, $3)"
                              " ORDER BY closed, id LIMIT $4",
                              VALUES(as_integer(cutoff), as_integer(retention->after_closed),
                                     as_integer(retention->after_id), as_integer(STEP)));

    for (size_t i = 0; i < closed.count; i++) {
        const struct db_value *row = closed.items[i];

        if (row[2].integer < cutoff && row[3].integer < cutoff)
            remove_incident(txn, row[1]);
        retention->after_closed = row[0].integer;
        retention->after_id = row[1].integer;
    }
    if (closed.count < STEP)
        retention->after_closed = retention->after_id = 0;
}

/* Tests and refused calls, which have no incident. */
static bool remove_lone_calls(struct txn *txn, int64_t cutoff)
{
    return store_remove_calls(
               txn, db_query(txn,
                             "SELECT id FROM (SELECT id, received FROM calls WHERE incident_id"
                             " IS NULL ORDER BY id LIMIT $2) AS oldest WHERE received < $1",
                             VALUES(as_integer(cutoff), as_integer(STEP)))) > 0;
}

/* The newest stays, so that ids only rise, but says no more than that a stream must start anew. */
static void remove_events(struct txn *txn, int64_t cutoff)
{
    db_run(txn,
           "DELETE FROM events WHERE at < $1 AND id < (SELECT min(id) FROM events) + $2"
           " AND id < (SELECT max(id) FROM events)",
           VALUES(as_integer(cutoff), as_integer(LIGHT_STEP)));
    db_run(txn,
           "UPDATE events SET name = 'reset', data = '{}'"
           " WHERE id = (SELECT max(id) FROM events) AND at < $1 AND name <> 'reset'",
           VALUES(as_integer(cutoff)));
}

/* Returns whether there are more. */
static bool sweep_marks(struct txn *txn, struct retention *retention)
{
    db_rows marks = db_query(
        txn,
        "SELECT key, id FROM marks LEFT JOIN calls ON id = call_id"
        " WHERE key > $1 ORDER BY key LIMIT $2",
        VALUES(as_blob((struct span){(const char *)retention->mark, sizeof retention->mark}),
               as_integer(LIGHT_STEP)));

    memset(retention->mark, 0, sizeof retention->mark);
    for (size_t i = 0; i < marks.count; i++) {
        const struct db_value *row = marks.items[i];

        if (!row[1].integer)
            db_run(txn, "DELETE FROM marks WHERE key = $1", VALUES(row[0]));
        if (i + 1 == LIGHT_STEP && row[0].size == sizeof retention->mark)
            memcpy(retention->mark, row[0].text, sizeof retention->mark);
    }
    return marks.count == LIGHT_STEP;
}

/* What lingers in indexes takes a pass over all of them, which is made at most once a day. */
static void tidy(struct txn *txn, struct retention *retention)
{
    bool is_first_step = !retention->is_stage_begun;

    if (retention->stages_left == 1)
        retention->is_stage_begun = sweep_marks(txn, retention);
    else
        retention->is_stage_begun = search_tidy(txn, retention->stages_left - 2, is_first_step);
    if (!retention->is_stage_begun)
        retention->stages_left--;
}

/* Returns whether it removed anything. */
static bool remove_expired(struct txn *txn, struct retention *retention, int64_t cutoff)
{
    remove_events(txn, cutoff);
    remove_incidents(txn, retention, cutoff);
    return remove_remains(txn) || remove_lone_calls(txn, cutoff);
}

void store_retention_step(struct txn *txn, struct retention *retention)
{
    int64_t days = store_retention_days(txn);
    int64_t cutoff = txn->now - txn->doubted_leap - days * DAY;
    bool has_removed = remove_remains(txn) || (days && remove_expired(txn, retention, cutoff));

    txn->wants_scrubbing |= retention->was_removing && !has_removed;
    retention->was_removing = has_removed;
    if (has_removed) {
        retention->is_tidy = false;
    } else if (retention->stages_left) {
        tidy(txn, retention);
        txn->wants_scrubbing |= !retention->stages_left;
    } else if (days && !retention->is_tidy && clock_monotonic() >= retention->next_tidy) {
        retention->is_tidy = true;
        retention->next_tidy = clock_monotonic() + DAY;
        retention->stages_left = SEARCH_INDEX_COUNT + 1;
    }
}
