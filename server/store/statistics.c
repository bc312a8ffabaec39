#include "store/statistics.h"

#include "base/clock.h"
#include "store/db.h"

/* Exercises are not the centre's work, and a merged incident is counted as its survivor. */
#define INCIDENTS_IN_PERIOD                                                                        \
    " FROM incidents WHERE opened >= $1 AND opened < $2 AND exercise = 0 AND merged_into IS NULL"
#define CALLS_IN_PERIOD " FROM calls WHERE received >= $1 AND received < $2"

/* NENA-STA-020's targets for answering calls. */
static const struct {
    int64_t seconds;
    int percent;
} targets[] = {{15, 90}, {20, 95}};

/* An incident that still waits counts, as a miss, once its time has run out. */
static json_t *targets_json(struct txn *txn, struct period period, int64_t now)
{
    json_t *array = json_array();

    for (size_t i = 0; i < COUNT_OF(targets); i++) {
        const struct db_value *row =
            db_row(txn,
                   "SELECT count(*), count(*) FILTER (WHERE first_claimed - opened <= "
                   "$3)" INCIDENTS_IN_PERIOD " AND (first_claimed IS NOT NULL OR opened + $3 < $4)",
                   VALUES(as_integer(period.from), as_integer(period.to),
                          as_integer(targets[i].seconds * SECOND), as_integer(now)));
        const struct member members[] = {
            {"within_s", json_integer(targets[i].seconds)},
            {"target_percent", json_integer(targets[i].percent)},
            {"incidents", json_integer(row ? row[0].integer : 0)},
            {"met", json_integer(row ? row[1].integer : 0)},
        };

        array = json_append(array, JSON_OBJECT_OF(members));
    }
    return array;
}

/* Rows of a bucket's number and a count, in order. Takes the first if it is that bucket's. */
static int64_t take_count(db_rows *rows, int64_t bucket)
{
    if (rows->count == 0 || rows->items[0][0].integer != bucket)
        return 0;
    rows->count--;
    return (*rows->items++)[1].integer;
}

static json_t *volume_json(struct txn *txn, struct period period)
{
    struct db_values values =
        VALUES(as_integer(period.from), as_integer(period.to), as_integer(period.step));
    db_rows calls = db_query(
        txn, "SELECT (received - $1) / $3, count(*)" CALLS_IN_PERIOD " GROUP BY 1 ORDER BY 1",
        values);
    db_rows incidents = db_query(
        txn, "SELECT (opened - $1) / $3, count(*)" INCIDENTS_IN_PERIOD " GROUP BY 1 ORDER BY 1",
        values);
    json_t *array = json_array();

    for (int64_t bucket = 0; period.from + bucket * period.step < period.to; bucket++) {
        const struct member members[] = {
            {"from", json_time(period.from + bucket * period.step)},
            {"calls", json_integer(take_count(&calls, bucket))},
            {"incidents", json_integer(take_count(&incidents, bucket))},
        };

        array = json_append(array, JSON_OBJECT_OF(members));
    }
    return array;
}

/* Each row is a text and then counts; `keys` names them, and ends with NULL. */
static json_t *table_json(db_rows rows, const char *const *keys)
{
    json_t *array = json_array();

    for (size_t i = 0; i < rows.count; i++) {
        json_t *object = json_put(json_object(), keys[0], json_text(rows.items[i][0].text));

        for (size_t column = 1; keys[column]; column++)
            object = json_put(object, keys[column], json_integer(rows.items[i][column].integer));
        array = json_append(array, object);
    }
    return array;
}

json_t *store_statistics_json(struct txn *txn, struct period period, int64_t now)
{
    struct db_values span = VALUES(as_integer(period.from), as_integer(period.to));
    db_rows outcomes = db_query(txn,
                                "SELECT outcome, count(*)" INCIDENTS_IN_PERIOD
                                " GROUP BY 1 ORDER BY 2 DESC, 1 NULLS FIRST",
                                span);
    db_rows senders =
        db_query(txn,
                 "SELECT calls.sender, count(*), count(DISTINCT incident_id),"
                 " count(DISTINCT incident_id) FILTER (WHERE outcome = 'false_alarm')"
                 " FROM calls LEFT JOIN incidents ON incidents.id = incident_id"
                 " WHERE received >= $1 AND received < $2 GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 10",
                 span);
    const struct member members[] = {
        {"from", json_time(period.from)},
        {"to", json_time(period.to)},
        {"step_s", json_integer(period.step / SECOND)},
        {"time_to_claim", targets_json(txn, period, now)},
        {"volume", volume_json(txn, period)},
        {"outcomes", table_json(outcomes, (const char *const[]){"outcome", "incidents", NULL})},
        {"senders", table_json(senders, (const char *const[]){"sender", "calls", "incidents",
                                                              "false_alarms", NULL})},
    };

    return JSON_OBJECT_OF(members);
}
