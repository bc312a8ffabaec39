#include "store/calls.h"

#include "base/json.h"
#include "store/fetches.h"
#include "store/search.h"

static struct call_summary read_summary(const struct db_value *column)
{
    struct call_summary summary;

    summary.outcome.id = column++->integer;
    summary.outcome.incident_id = column++->integer;
    summary.outcome.part_of = column++->integer;
    summary.outcome.received = column++->integer;
    summary.outcome.disposition = column++->text;
    summary.outcome.status = column++->integer;
    summary.outcome.alert_error = column++->integer;
    summary.title = column++->text;
    summary.sender = column++->text;
    summary.origin = column++->text;
    summary.request_id = column->text;
    return summary;
}

static void filter_by_key(struct query *query, enum call_key key, const char *value,
                          struct id_range range)
{
    if (!value)
        return;
    query_where(query, key == KEY_SENDER ? "sender = $" : "request_id = $", as_text(value));
    query_add_text(query, " AND id IN (");
    search_calls_with_key(query, key, value, range);
    query_add_text(query, ")");
}

static db_rows find_in_range(struct txn *txn, const struct call_filter *filter,
                             const struct words *words, struct id_range range, size_t limit)
{
    const struct search *search = &filter->search;
    struct query query =
        query_begin(txn, "SELECT id, incident_id, part_of, received, disposition, status,"
                         " alert_error, title, sender, origin, request_id FROM calls");

    query_filter(&query, "id = $", as_optional(filter->id));
    query_filter(&query, "incident_id = $", as_optional(filter->incident_id));
    query_filter(&query, "disposition = $", as_text(filter->disposition));
    query_filter(&query, "received >= $", as_optional(search->from));
    query_filter(&query, "received < $", as_optional(search->to));
    query_filter(&query, "(SELECT outcome FROM incidents WHERE id = incident_id) = $",
                 as_text(search->outcome));
    query_filter(&query, "id < $", as_optional(filter->before_id));
    query_filter(&query, "id > $", as_optional(range.after));
    filter_by_key(&query, KEY_REQUEST_ID, filter->request_id, range);
    filter_by_key(&query, KEY_SENDER, search->sender, range);
    if (words) {
        query_where(&query, "id IN (", as_integer(0));
        search_calls_with_words(&query, words, range);
        query_add_text(&query, ")");
    }
    return query_finish(&query, "id DESC", limit);
}

call_summaries store_find_calls(struct txn *txn, const struct call_filter *filter, size_t limit)
{
    const struct words *words = search_prepare_words(txn, filter->search.words);
    call_summaries found = {0};
    db_rows rows = {0};

    if (words || filter->search.sender) {
        struct id_range range = range_below(txn, "calls", filter->before_id);

        while (rows.count < limit && range_widen(&range))
            rows = find_in_range(txn, filter, words, range, limit);
    } else {
        rows = find_in_range(txn, filter, NULL, ALL_IDS, limit);
    }
    for (size_t i = 0; i < rows.count; i++)
        LIST_ADD(txn->arena, &found, read_summary(rows.items[i]));
    return found;
}

/* Attempts that fail, and requests for another, change a fetch without a new reading. */
static json_t *with_current_fetches(struct txn *txn, const struct call_outcome *call,
                                    json_t *reading)
{
    if (json_array_size(json_object_get(reading, "fetches")) == 0)
        return reading;

    fetch_list fetches = store_list_fetches(txn, call->part_of ? call->part_of : call->id);
    struct emitter out = {.arena = txn->arena};

    if (fetches.count == 0)
        return reading;
    emit_fetches(&out, NULL, &fetches);
    return json_put(reading, "fetches", emitted_json(&out));
}

json_t *store_call_json(struct txn *txn, const struct call_summary *call)
{
    const struct db_value *row =
        db_row(txn, "SELECT reading, findings FROM call_contents WHERE call_id = $1",
               VALUES(as_integer(call->outcome.id)));

    if (!row)
        return NULL;
    return call_assemble_json(call->outcome,
                              with_current_fetches(txn, &call->outcome, json_stored(row[0].text)),
                              json_stored(row[1].text));
}

static bool take_bytes(const struct db_value *row, struct span *bytes)
{
    if (row)
        *bytes = (struct span){row[0].text, row[0].size};
    return row != NULL;
}

bool store_call_raw(struct txn *txn, int64_t id, struct span *raw)
{
    return take_bytes(db_row(txn,
                             "SELECT raw FROM calls JOIN call_contents"
                             " ON call_id = coalesce(part_of, id) WHERE id = $1",
                             VALUES(as_integer(id))),
                      raw);
}

bool store_call_resource(struct txn *txn, int64_t id, int64_t number, struct span *content)
{
    return take_bytes(
        db_row(txn, "SELECT content FROM call_resources WHERE call_id = $1 AND number = $2",
               VALUES(as_integer(id), as_integer(number))),
        content);
}

size_t store_call_position(struct txn *txn, const struct call_outcome *call)
{
    const struct db_value *row =
        db_row(txn, "SELECT count(*) FROM calls WHERE part_of = $1 AND id <= $2",
               VALUES(as_optional(call->part_of), as_integer(call->id)));

    return row ? (size_t)row[0].integer : 0;
}
