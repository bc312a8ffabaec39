#include "store/records.h"

#include "base/json.h"
#include "formats/arrival.h"
#include "formats/call_words.h"
#include "store/fetches.h"
#include "store/filing.h"
#include "store/search.h"

struct call_record *call_records_prepare(struct call *first)
{
    struct call_record *records = NULL;
    struct call_record **end = &records;

    for (struct call *call = first; call && (*end = arena_alloc(call->arena, sizeof **end));
         call = call->next) {
        struct call_facts facts = call_facts_of(call);

        **end = (struct call_record){
            .call = call,
            .facts = facts,
            .reading = call_reading_text(call, facts.place.json),
            .words = call_words(call),
        };
        if (call->disposition == DISPOSITION_QUEUED)
            (*end)->ties = ties_of(call, &(*end)->facts);
        end = &(*end)->next;
    }
    if (records && first->fetches.count)
        records->arrival = json_finish(first->arena, arrival_json(first)).data;
    return records;
}

static void add_resources(struct txn *txn, int64_t call_id, const struct cap_info *info)
{
    for (size_t i = 0; i < info->resources.count; i++) {
        const struct cap_resource *resource = &info->resources.items[i];

        if (resource->number)
            db_run(txn, "INSERT INTO call_resources (call_id, number, content) VALUES ($1, $2, $3)",
                   VALUES(as_integer(call_id), as_integer((int64_t)resource->number),
                          as_blob(resource->content)));
    }
}

#define READ_COLUMNS                                                                               \
    "disposition, title, sender, origin, identity_level, intent, says_what_happened, priority,"    \
    " priority_reason, place_grade, alarm_id, incident_id"
#define READ_PLACES "$2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13"
enum { READ_VALUE_COUNT = 13 };

static void write_summary(struct txn *txn, const struct call_record *record, bool is_new)
{
    const struct call *call = record->call;
    const struct call_facts *facts = &record->facts;
    const struct db_value values[] = {
        as_integer(call->id),
        as_text(disposition_name(call->disposition)),
        as_text(facts->title),
        as_text(facts->sender),
        as_text(facts->origin),
        as_text(identity_level_name(facts->identity_level)),
        as_integer(facts->intent),
        as_integer(facts->says_what_happened),
        as_integer(facts->priority.level),
        as_text(facts->priority.reason),
        as_integer(facts->place.grade),
        as_optional(facts->alarm_id),
        as_optional(call->incident_id),
        as_optional(call->part_of),
        as_integer(call->received),
        as_integer(call->answer.status),
        as_optional(call->answer.alert_error),
        as_text(call->request.call_id),
    };

    if (is_new)
        db_run(txn,
               "INSERT INTO calls (id, " READ_COLUMNS ", part_of, received, status, alert_error,"
               " request_id) VALUES ($1, " READ_PLACES ", $14, $15, $16, $17, $18)",
               (struct db_values){values, COUNT_OF(values)});
    else
        db_run(txn, "UPDATE calls SET (" READ_COLUMNS ") = (" READ_PLACES ") WHERE id = $1",
               (struct db_values){values, READ_VALUE_COUNT});
}

static struct db_value as_findings(struct txn *txn, const struct call *call)
{
    return as_text(findings_text(txn->arena, &call->findings));
}

static void add_all_resources(struct txn *txn, const struct call *call)
{
    for (size_t i = 0; call->alert && i < call->alert->infos.count; i++)
        add_resources(txn, call->id, &call->alert->infos.items[i]);
}

void store_add_call(struct txn *txn, struct call_record *record, int64_t part_of)
{
    struct call *call = record->call;

    call->id = db_take_id(txn, "calls");
    call->part_of = part_of;
    record->facts.id = call->id;
    if (call->disposition == DISPOSITION_QUEUED)
        store_file_call(txn, call, &record->facts, &record->ties);
    write_summary(txn, record, true);
    db_run(txn,
           "INSERT INTO call_contents (call_id, findings, text, reading, raw)"
           " VALUES ($1, $2, $3, $4, $5)",
           VALUES(as_integer(call->id), as_findings(txn, call), as_text(record->words),
                  as_text(record->reading),
                  as_blob(part_of ? (struct span){0} : call->request.raw)));
    add_all_resources(txn, call);
    search_add_call(txn, call->id);
}

void store_add_calls(struct txn *txn, struct call_record *records)
{
    const struct call *first = records->call;

    for (struct call_record *record = records; record; record = record->next)
        store_add_call(txn, record, record == records ? 0 : first->id);
    if (!records->arrival)
        return;
    db_run(txn,
           "INSERT INTO requests (call_id, version, read_version, arrival) VALUES ($1, 0, 0, $2)",
           VALUES(as_integer(first->id), as_text(records->arrival)));
    store_add_fetches(txn, first->id, &first->fetches);
}

void store_replace_call(struct txn *txn, const struct call_record *record)
{
    const struct call *call = record->call;
    struct db_value id = as_integer(call->id);

    search_forget_call(txn, call->id);
    db_run(txn, "DELETE FROM call_resources WHERE call_id = $1", VALUES(id));
    write_summary(txn, record, false);
    db_run(txn,
           "UPDATE call_contents SET findings = $2, text = $3, reading = $4 WHERE call_id = $1",
           VALUES(id, as_findings(txn, call), as_text(record->words), as_text(record->reading)));
    add_all_resources(txn, call);
    search_renew_call(txn, call->id);
}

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

struct call_facts store_read_facts(struct arena *arena, const struct db_value *column)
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
