#include "store/splits.h"

#include <inttypes.h>

#include "incident/splitting.h"
#include "store/records.h"

/* Of a flood, the first call and the latest hundred say all that there is to say. */
static struct side read_side(struct txn *txn, const struct incident *incident, int64_t id,
                             int64_t call_count)
{
    struct side side = {.call_count = call_count};
    db_rows rows = db_query(
        txn,
        SELECT_FACTS " WHERE id = (SELECT min(id) FROM calls WHERE incident_id = $1) OR id IN"
                     " (SELECT id FROM calls WHERE incident_id = $1 AND disposition = 'queued' "
                     "ORDER BY id DESC LIMIT 100)"
                     " ORDER BY id",
        VALUES(as_integer(id)));

    for (size_t i = 0; i < rows.count; i++) {
        struct call_facts facts = store_read_facts(txn->arena, rows.items[i]);

        facts.exercise = incident->exercise;
        LIST_ADD(txn->arena, &side.calls, facts);
    }
    return side;
}

static bool contains(const id_list *ids, int64_t id)
{
    for (size_t i = 0; i < ids->count; i++) {
        if (ids->items[i] == id)
            return true;
    }
    return false;
}

static const char *check_calls(struct txn *txn, const struct incident *incident,
                               const id_list *call_ids)
{
    for (size_t i = 0; i < call_ids->count; i++) {
        if (!db_row(txn, "SELECT 1 FROM calls WHERE id = $1 AND incident_id = $2",
                    VALUES(as_integer(call_ids->items[i]), as_integer(incident->id))))
            return arena_format(txn->arena, "Call %" PRId64 " is not one of this incident's.",
                                call_ids->items[i]);
    }
    if ((int64_t)call_ids->count >= incident->call_count)
        return "At least one call must stay with the incident.";
    return NULL;
}

const char *store_split_incident(struct txn *txn, struct incident *incident,
                                 const id_list *call_ids, struct change *change,
                                 struct incident *split_off)
{
    const int64_t unborn = -incident->id; /* stands for the new incident until it has an id */
    const int64_t moved_count = (int64_t)call_ids->count;
    const char *refusal = check_calls(txn, incident, call_ids);

    if (refusal)
        return refusal;
    for (size_t i = 0; i < call_ids->count; i++)
        db_run(txn, "UPDATE calls SET incident_id = $1 WHERE id = $2",
               VALUES(as_integer(unborn), as_integer(call_ids->items[i])));

    struct side moved = read_side(txn, incident, unborn, moved_count);
    struct side kept = read_side(txn, incident, incident->id, incident->call_count - moved_count);
    if (moved.calls.count == 0 || kept.calls.count == 0)
        return "The database failed."; /* and so the transaction will */

    kept.has_lead = !contains(call_ids, incident->lead.call_id);
    kept.has_place = !contains(call_ids, incident->place.call_id);
    *split_off = incident_split_off(&moved, incident, change);
    store_save_incident(txn, split_off, change);
    db_run(txn, "UPDATE calls SET incident_id = $1 WHERE incident_id = $2",
           VALUES(as_integer(split_off->id), as_integer(unborn)));

    incident_keep_only(incident, &kept, change);
    change_note(change, "split", "Calls were split off into incident %" PRId64 ".", split_off->id);
    store_save_incident(txn, incident, change);
    return NULL;
}

void store_reconsider_incident(struct txn *txn, struct incident *incident, struct change *change)
{
    struct side all = read_side(txn, incident, incident->id, incident->call_count);

    if (all.calls.count)
        incident_reconsider(incident, &all, change);
}
