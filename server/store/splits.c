#include "store/splits.h"

#include <inttypes.h>

#include "incident/splitting.h"
#include "store/db.h"

#define SELECT_FACTS                                                                               \
    "SELECT id, alarm_id, received, intent, says_what_happened, title, sender, origin, "           \
    "identity_level,"                                                                              \
    " priority, priority_reason, place_grade, reading FROM calls JOIN call_contents ON call_id = " \
    "id"

static double number_in(const json_t *location, const char *key)
{
    const json_t *number = json_object_get(location, key);

    return json_is_number(number) ? json_number_value(number) : NAN;
}

static struct place read_place(struct arena *arena, enum place_grade grade, const char *reading)
{
    json_t *whole = json_stored(reading);
    json_t *best = json_array_get(json_object_get(whole, "locations"), 0);
    const char *address = json_string_value(json_object_get(best, "address"));
    struct place place = {
        .grade = grade,
        .json = best ? json_finish(arena, json_incref(best)).data : NULL,
        .address = address ? arena_copy(arena, span_of(address)) : NULL,
        .centre = {number_in(best, "lat"), number_in(best, "lon")},
    };

    json_decref(whole);
    return place;
}

static struct call_facts read_facts(struct arena *arena, const struct db_value *column)
{
    struct call_facts facts = {0};

    facts.id = column++->integer;
    facts.alarm_id = column++->integer;
    facts.received = column++->integer;
    facts.intent = (enum call_intent)column++->integer;
    facts.says_what_happened = column++->integer;
    facts.title = column++->text;
    facts.sender = column++->text;
    facts.origin = column++->text;
    facts.identity_level = identity_level_named(column++->text);
    facts.priority.level = (int)column++->integer;
    facts.priority.reason = column++->text;
    facts.place = read_place(arena, (enum place_grade)column[0].integer, column[1].text);
    facts.place.call_id = facts.id;
    return facts;
}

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
        struct call_facts facts = read_facts(txn->arena, rows.items[i]);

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
