#include "store/incidents.h"

#include "base/text.h"
#include "store/events.h"
#include "store/query.h"

#define COLUMNS                                                                                    \
    "state, priority, priority_reason, title, queue, owner, exercise, cancelled, call_count,"      \
    " location, lat, lon, sender, origin, identity_level, merged_into, shelved_until, opened"
#define PLACES "$1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18"

static struct incident read_incident(const struct db_value *column)
{
    struct incident incident;

    incident.state = (enum incident_state)text_index(incident_state_names, column++->text);
    incident.priority.level = (int)column++->integer;
    incident.priority.reason = column++->text;
    incident.title = column++->text;
    incident.queue = column++->text;
    incident.owner = column++->text;
    incident.exercise = column++->integer;
    incident.cancelled = column++->integer;
    incident.call_count = column++->integer;
    incident.place.json = column++->text;
    incident.place.lat = column++->real;
    incident.place.lon = column++->real;
    incident.sender = column++->text;
    incident.origin = column++->text;
    incident.identity_level = identity_level_named(column++->text);
    incident.merged_into = column++->integer;
    incident.shelved_until = column++->integer;
    incident.opened = column++->integer;
    incident.id = column->integer;
    return incident;
}

bool store_get_incident(struct txn *txn, int64_t id, struct incident *incident)
{
    const struct db_value *row =
        db_row(txn, "SELECT " COLUMNS ", id FROM incidents WHERE id = $1", VALUES(as_integer(id)));

    if (row)
        *incident = read_incident(row);
    return row != NULL;
}

void store_save_incident(struct txn *txn, struct incident *incident)
{
    struct db_values values = VALUES(
        as_text(incident_state_names[incident->state]), as_integer(incident->priority.level),
        as_text(incident->priority.reason), as_text(incident->title), as_text(incident->queue),
        as_text(incident->owner), as_integer(incident->exercise), as_integer(incident->cancelled),
        as_integer(incident->call_count), as_text(incident->place.json),
        as_real(incident->place.lat), as_real(incident->place.lon), as_text(incident->sender),
        as_text(incident->origin), as_text(identity_level_name(incident->identity_level)),
        as_optional(incident->merged_into), as_optional(incident->shelved_until),
        as_integer(incident->opened), as_integer(incident->id));
    bool is_new = incident->id == 0;

    if (is_new) {
        values.count--;
        incident->id =
            db_insert(txn, "INSERT INTO incidents (" COLUMNS ") VALUES (" PLACES ")", values);
    } else {
        db_run(txn, "UPDATE incidents SET (" COLUMNS ") = (" PLACES ") WHERE id = $19", values);
    }
    store_add_event(txn, is_new ? "incident.opened" : "incident.updated", incident->id,
                    json_finish(txn->arena, incident_json(incident)).data);
}

incident_list store_find_incidents(struct txn *txn, const struct incident_filter *filter,
                                   size_t limit)
{
    struct query query = query_begin(txn, "SELECT " COLUMNS ", id FROM incidents");
    incident_list incidents = {0};

    if (filter->open)
        query_where(&query, "state <> 'closed'", as_integer(0));
    query_filter(&query, "state = $", as_text(filter->state));
    if (filter->open && filter->after_id)
        query_where(
            &query,
            arena_format(txn->arena, "(priority, id) > (%d, $)", (int)filter->after_priority),
            as_integer(filter->after_id));
    else
        query_filter(&query, "id < $", as_optional(filter->after_id));

    db_rows rows = query_finish(&query, filter->open ? "priority, id" : "id DESC", limit);
    for (size_t i = 0; i < rows.count; i++)
        LIST_ADD(txn->arena, &incidents, read_incident(rows.items[i]));
    return incidents;
}
