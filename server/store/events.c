#include "store/events.h"

#include "base/clock.h"
#include "store/db.h"
#include "store/incidents.h"
#include "store/outbox.h"

static void insert_event(struct txn *txn, const char *name, int64_t incident_id, const char *data)
{
    db_run(txn, "INSERT INTO events (name, incident_id, data, at) VALUES ($1, $2, $3, $4)",
           VALUES(as_text(name), as_integer(incident_id), as_text(data), as_integer(clock_now())));
    txn->added_events = true;
}

void store_add_reset(struct txn *txn)
{
    insert_event(txn, "reset", 0, "{}");
}

void store_add_event(struct txn *txn, const char *name, int64_t incident_id, const char *data)
{
    insert_event(txn, name, incident_id, data);
    for (size_t i = 0; i < txn->recipients.count; i++)
        store_post_notice(txn, &(struct notice){.recipient = txn->recipients.items[i],
                                                .incident_id = incident_id,
                                                .event = name,
                                                .data = data});
}

void store_add_opening(struct txn *txn, const struct incident *incident)
{
    store_add_event(txn, "incident.opened", incident->id,
                    txn->recipients.count ? incident_text(txn->arena, incident) : "");
}

static const char *incident_as_stored(struct txn *txn, int64_t id)
{
    struct incident incident;

    return store_get_incident(txn, id, &incident) ? incident_text(txn->arena, &incident) : "{}";
}

void store_spell_out_opening(struct txn *txn, int64_t incident_id)
{
    const struct db_value *opening =
        db_row(txn,
               "SELECT events.id FROM incidents JOIN events ON events.id = opening_event_id"
               " WHERE incidents.id = $1 AND data = ''",
               VALUES(as_integer(incident_id)));

    if (opening)
        db_run(txn, "UPDATE events SET data = $2 WHERE id = $1",
               VALUES(opening[0], as_text(incident_as_stored(txn, incident_id))));
}

int64_t store_last_event_id(struct txn *txn)
{
    return db_number(txn, "SELECT max(id) FROM events", NO_VALUES);
}

event_list store_events_after(struct txn *txn, int64_t id, size_t limit)
{
    db_rows rows = db_query(
        txn, "SELECT id, name, data, incident_id FROM events WHERE id > $1 ORDER BY id LIMIT $2",
        VALUES(as_integer(id), as_integer((int64_t)limit)));
    event_list events = {0};

    for (size_t i = 0; i < rows.count; i++) {
        const struct db_value *row = rows.items[i];
        const char *data = row[2].size ? row[2].text : incident_as_stored(txn, row[3].integer);

        LIST_ADD(txn->arena, &events, ((struct event){row[0].integer, row[1].text, data}));
    }
    return events;
}

/* In steps, so that no call waits long behind it. */
void store_trim_events(struct txn *txn, int64_t kept)
{
    db_run(txn, "DELETE FROM events WHERE id <= $1 AND id < (SELECT min(id) FROM events) + 5000",
           VALUES(as_integer(store_last_event_id(txn) - kept)));
}
