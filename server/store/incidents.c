#include "store/incidents.h"

#include "base/clock.h"
#include "base/text.h"
#include "incident/joining.h"
#include "store/events.h"
#include "store/queues.h"
#include "store/search.h"
#include "store/timeline.h"

#define RELATED_METRES 500.0
#define RELATED_TIME (30 * MINUTE)

#define COLUMNS                                                                                    \
    "state, priority, priority_reason, title, queue, place_grade, location, address, lat, lon,"    \
    " exercise, cancelled, sender, origin, identity_level, opened, call_count, lead_call_id,"      \
    " news_call_id, last_call, has_foreign_call, owner, abandoned_by, waiting_since,"              \
    " first_claimed, shelved_until, shelved_reason, closed, outcome, merged_into, was_split,"      \
    " lead_alarm_id, lead_level, place_call_id, has_several_senders, revision,"                    \
    " transfer_kind, transfer_state, transfer_uri, transfer_name, transfer_failure,"               \
    " transfer_leaves_calls"
#define PLACES                                                                                     \
    "$1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18, $19, $20,"   \
    " $21, $22, $23, $24, $25, $26, $27, $28, $29, $30, $31, $32, $33, $34, $35, $36, $37, $38,"   \
    " $39, $40, $41, $42"
#define SELECT_INCIDENTS "SELECT " COLUMNS ", id FROM incidents"

enum { TRANSFER_COLUMNS = 6 };

static struct transfer read_transfer(const struct db_value *column)
{
    if (!column[0].text)
        return (struct transfer){0};
    return (struct transfer){
        .kind = onward_named(column[0].text),
        .state = (enum transfer_state)text_index(transfer_state_names, column[1].text),
        .uri = column[2].text,
        .name = column[3].text,
        .failure = column[4].text,
        .leaves_calls = column[5].integer,
    };
}

static struct incident read_incident(const struct db_value *column)
{
    struct incident incident;

    incident.state = (enum incident_state)text_index(incident_state_names, column++->text);
    incident.priority.level = (int)column++->integer;
    incident.priority.reason = column++->text;
    incident.title = column++->text;
    incident.queue = column++->text;
    incident.place.grade = (enum place_grade)column++->integer;
    incident.place.json = column++->text;
    incident.place.address = column++->text;
    incident.place.centre.lat = column++->real;
    incident.place.centre.lon = column++->real;
    incident.exercise = column++->integer;
    incident.cancelled = column++->integer;
    incident.sender = column++->text;
    incident.origin = column++->text;
    incident.identity_level = identity_level_named(column++->text);
    incident.opened = column++->integer;
    incident.call_count = column++->integer;
    incident.lead.call_id = column++->integer;
    incident.news_call_id = column++->integer;
    incident.last_call = column++->integer;
    incident.has_foreign_call = column++->integer;
    incident.owner = column++->text;
    incident.abandoned_by = column++->text;
    incident.waiting_since = column++->integer;
    incident.first_claimed = column++->integer;
    incident.shelved_until = column++->integer;
    incident.shelved_reason = column++->text;
    incident.closed = column++->integer;
    incident.outcome = column++->text;
    incident.merged_into = column++->integer;
    incident.was_split = column++->integer;
    incident.lead.alarm_id = column++->integer;
    incident.lead.level = (int)column++->integer;
    incident.place.call_id = column++->integer;
    incident.has_several_senders = column++->integer;
    incident.revision = column++->integer;
    incident.transfer = read_transfer(column);
    incident.id = column[TRANSFER_COLUMNS].integer;
    return incident;
}

static void write_row(struct txn *txn, int64_t *id, struct db_values values)
{
    if (*id)
        db_run(txn, "UPDATE incidents SET (" COLUMNS ") = (" PLACES ") WHERE id = $43", values);
    else
        *id = db_insert(txn,
                        "INSERT INTO incidents (" COLUMNS ", opening_event_id) VALUES (" PLACES
                        ", (SELECT coalesce(max(id), 0) + 1 FROM events))",
                        (struct db_values){values.items, values.count - 1});
}

static void write_incident(struct txn *txn, struct incident *incident)
{
    const struct place *place = &incident->place;
    const struct transfer *transfer = &incident->transfer;
    const struct db_value values[] = {
        as_text(incident_state_names[incident->state]),
        as_integer(incident->priority.level),
        as_text(incident->priority.reason),
        as_text(incident->title),
        as_text(incident->queue),
        as_integer(place->grade),
        as_text(place->json),
        as_text(place->address),
        as_real(place->centre.lat),
        as_real(place->centre.lon),
        as_integer(incident->exercise),
        as_integer(incident->cancelled),
        as_text(incident->sender),
        as_text(incident->origin),
        as_text(identity_level_name(incident->identity_level)),
        as_integer(incident->opened),
        as_integer(incident->call_count),
        as_optional(incident->lead.call_id),
        as_integer(incident->news_call_id),
        as_integer(incident->last_call),
        as_integer(incident->has_foreign_call),
        as_text(incident->owner),
        as_text(incident->abandoned_by),
        as_integer(incident->waiting_since),
        as_optional(incident->first_claimed),
        as_optional(incident->shelved_until),
        as_text(incident->shelved_reason),
        as_optional(incident->closed),
        as_text(incident->outcome),
        as_optional(incident->merged_into),
        as_integer(incident->was_split),
        as_integer(incident->lead.alarm_id),
        as_integer(incident->lead.level),
        as_optional(place->call_id),
        as_integer(incident->has_several_senders),
        as_integer(incident->revision),
        as_text(transfer->kind ? onward_names[transfer->kind] : NULL),
        as_text(transfer->kind ? transfer_state_names[transfer->state] : NULL),
        as_text(transfer->uri),
        as_text(transfer->name),
        as_text(transfer->failure),
        as_integer(transfer->leaves_calls),
        as_integer(incident->id),
    };

    write_row(txn, &incident->id, (struct db_values){values, COUNT_OF(values)});
}

bool store_get_incident(struct txn *txn, int64_t id, struct incident *incident)
{
    const struct db_value *row =
        db_row(txn, SELECT_INCIDENTS " WHERE id = $1", VALUES(as_integer(id)));

    if (row)
        *incident = read_incident(row);
    return row != NULL;
}

void store_save_incident(struct txn *txn, struct incident *incident, struct change *change)
{
    bool is_new = !incident->id;

    /* One that was closed when its queue was deleted must not reopen out of sight. */
    if (incident_is_open(incident) && !text_equal(incident->queue, DEFAULT_QUEUE) &&
        !store_find_queue(txn, incident->queue, &(struct queue){0}))
        incident->queue = DEFAULT_QUEUE;
    if (!is_new)
        store_spell_out_opening(txn, incident->id);
    write_incident(txn, incident);
    store_add_steps(txn, incident->id, change);
    change->steps.count = 0;
    if (is_new)
        store_add_opening(txn, incident);
    else
        store_add_event(txn, "incident.updated", incident->id, incident_text(txn->arena, incident));
}

void store_merge_incidents(struct txn *txn, struct incident *survivor, struct incident *other,
                           struct change *change)
{
    struct db_values ids = VALUES(as_integer(survivor->id), as_integer(other->id));
    struct change merging = *change;

    merging.steps = (struct change){0}.steps;
    incident_absorb(survivor, other, &merging);
    db_run(txn, "UPDATE calls SET incident_id = $1 WHERE incident_id = $2", ids);
    db_run(txn,
           "UPDATE timeline SET incident_id = $1, moved_from = coalesce(moved_from, $2) WHERE "
           "incident_id = $2",
           ids);
    db_run(txn, "UPDATE incidents SET merged_into = $1 WHERE merged_into = $2", ids);
    store_add_steps(txn, survivor->id, &merging);
    store_save_incident(txn, other, &merging);
}

static incident_list read_incidents(struct txn *txn, db_rows rows)
{
    incident_list incidents = {0};

    for (size_t i = 0; i < rows.count; i++)
        LIST_ADD(txn->arena, &incidents, read_incident(rows.items[i]));
    return incidents;
}

/* The calls of those incidents lie within the result. */
static struct id_range calls_of(struct txn *txn, struct id_range incidents)
{
    const struct db_value *row =
        incidents.after <= 0
            ? NULL
            : db_row(
                  txn,
                  "SELECT min(id), max(id) FROM calls WHERE incident_id > $1 AND incident_id < $2",
                  VALUES(as_integer(incidents.after), as_integer(incidents.before)));

    return row ? (struct id_range){row[0].integer - 1, row[1].integer + 1} : ALL_IDS;
}

static void filter_by_calls(struct query *query, const char *sender, const struct words *words,
                            struct id_range range)
{
    struct id_range calls = calls_of(query->txn, range);

    query_filter(query, "id > $", as_optional(range.after));
    if (sender) {
        query_where(query,
                    "sender = $ AND id IN (SELECT id FROM incidents WHERE sender = $ AND"
                    " (merged_into IS NOT NULL OR revision > 0)"
                    " UNION ALL SELECT incident_id FROM calls WHERE id IN (",
                    as_text(sender));
        search_calls_with_key(query, KEY_SENDER, sender, calls);
        query_add_text(query, "))");
    }
    if (words) {
        query_where(query, "id IN (SELECT incident_id FROM calls WHERE id IN (", as_integer(0));
        search_calls_with_words(query, words, calls);
        query_add_text(query, ") UNION ALL SELECT incident_id FROM timeline WHERE id IN (");
        search_steps_with_words(query, words);
        query_add_text(query, "))");
    }
}

static db_rows find_in_range(struct txn *txn, const struct incident_filter *filter,
                             const struct words *words, struct id_range range, size_t limit)
{
    const struct search *search = &filter->search;
    struct query query = query_begin(txn, SELECT_INCIDENTS);

    if (filter->open)
        query_where(&query, "state <> 'closed'", as_integer(0));
    if (filter->unshelved)
        query_where(&query, "shelved_until IS NULL", as_integer(0));
    if (filter->live)
        query_where(&query, "exercise = 0 AND cancelled = 0", as_integer(0));
    query_filter(&query, "state = $", as_text(filter->state));
    query_filter(&query, "queue = $", as_text(filter->queue));
    query_filter(&query, "owner = $", as_text(filter->owner));
    query_filter(&query, "shelved_until <= $", as_optional(filter->shelved_until));
    query_filter(&query, "outcome = $", as_text(search->outcome));
    query_filter(&query, "opened >= $", as_optional(search->from));
    query_filter(&query, "opened < $", as_optional(search->to));
    filter_by_calls(&query, search->sender, words, range);

    if (filter->open && filter->after_id)
        query_where(
            &query,
            arena_format(txn->arena, "(priority, id) > (%d, $)", (int)filter->after_priority),
            as_integer(filter->after_id));
    else
        query_filter(&query, "id < $", as_optional(filter->after_id));

    /* Ordering by the time lets the few shelved incidents be found by their own index. */
    const char *order = filter->open            ? "priority, id"
                        : filter->shelved_until ? "shelved_until"
                                                : "id DESC";
    return query_finish(&query, order, limit);
}

incident_list store_find_incidents(struct txn *txn, const struct incident_filter *filter,
                                   size_t limit)
{
    const struct words *words = search_prepare_words(txn, filter->search.words);
    db_rows rows = {0};

    if (filter->open || (!words && !filter->search.sender))
        return read_incidents(txn, find_in_range(txn, filter, words, ALL_IDS, limit));

    struct id_range range = range_below(txn, "incidents", filter->after_id);
    while (rows.count < limit && range_widen(&range))
        rows = find_in_range(txn, filter, words, range, limit);
    return read_incidents(txn, rows);
}

incident_list store_find_related(struct txn *txn, const struct incident *incident, size_t limit)
{
    const struct place *place = &incident->place;
    const double degrees = RELATED_METRES / 111000;
    incident_list related = {0};
    incident_list near = read_incidents(
        txn,
        db_query(txn,
                 SELECT_INCIDENTS
                 " WHERE state <> 'closed' AND id <> $1 AND exercise = $2"
                 " AND opened <= $3 AND last_call >= $4 AND place_grade < $5"
                 " AND (address = $6 OR (abs(lat - $7) <= $8 AND abs(lon - $9) <= $10))"
                 " ORDER BY priority, id LIMIT 1000",
                 VALUES(as_integer(incident->id), as_integer(incident->exercise),
                        as_integer(incident->last_call + RELATED_TIME),
                        as_integer(incident->opened - RELATED_TIME), as_integer(PLACE_DOUBTFUL),
                        as_text(place->address), as_real(place->centre.lat), as_real(degrees),
                        as_real(place->centre.lon),
                        as_real(degrees / cos(place->centre.lat * M_PI / 180)))));

    for (size_t i = 0; i < near.count && related.count < limit; i++) {
        /* Without a position on either side, it was the address that matched. */
        if (!(position_distance(place->centre, near.items[i].place.centre) > RELATED_METRES))
            LIST_ADD(txn->arena, &related, near.items[i]);
    }
    return related;
}

string_list store_list_owners(struct txn *txn)
{
    db_rows rows =
        db_query(txn, "SELECT DISTINCT owner FROM incidents WHERE state = 'claimed'", NO_VALUES);
    string_list owners = {0};

    for (size_t i = 0; i < rows.count; i++)
        LIST_ADD(txn->arena, &owners, rows.items[i][0].text);
    return owners;
}
