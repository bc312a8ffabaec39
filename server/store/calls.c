#include "store/calls.h"

#include "formats/call_json.h"
#include "formats/call_words.h"
#include "store/filing.h"
#include "store/query.h"

struct call_record {
    struct call *call;
    struct call_facts facts;
    struct ties ties;
    const char *reading;
    const char *words;
    struct call_record *next;
};

struct call_record *call_records_prepare(struct call *first)
{
    struct call_record *records = NULL;
    struct call_record **end = &records;

    for (struct call *call = first; call && (*end = arena_alloc(call->arena, sizeof **end));
         call = call->next) {
        **end = (struct call_record){
            .call = call,
            .facts = call_facts_of(call),
            .reading = json_finish(call->arena, call_reading_json(call)).data,
            .words = call_words(call),
        };
        if (call->disposition == DISPOSITION_QUEUED)
            (*end)->ties = ties_of(call, &(*end)->facts);
        end = &(*end)->next;
    }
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

static void add_summary(struct txn *txn, const struct call *call, const struct call_facts *facts)
{
    db_run(
        txn,
        "INSERT INTO calls (id, incident_id, part_of, received, disposition, status, alert_error,"
        " request_id, title, sender, origin, identity_level, intent, says_what_happened, priority,"
        " priority_reason, place_grade, alarm_id) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, "
        "$11, $12,"
        " $13, $14, $15, $16, $17, $18)",
        VALUES(as_integer(call->id), as_optional(call->incident_id), as_optional(call->part_of),
               as_integer(call->received), as_text(disposition_name(call->disposition)),
               as_integer(call->answer.status), as_optional(call->answer.alert_error),
               as_text(call->request.call_id), as_text(facts->title), as_text(facts->sender),
               as_text(facts->origin), as_text(identity_level_name(facts->identity_level)),
               as_integer(facts->intent), as_integer(facts->says_what_happened),
               as_integer(facts->priority.level), as_text(facts->priority.reason),
               as_integer(facts->place.grade), as_optional(facts->alarm_id)));
}

static void add_contents(struct txn *txn, const struct call_record *record)
{
    const struct call *call = record->call;
    struct span raw = call->part_of ? (struct span){0} : call->request.raw;
    const char *findings = json_finish(txn->arena, findings_json(&call->findings)).data;

    db_run(txn,
           "INSERT INTO call_contents (call_id, findings, text, reading, raw) VALUES ($1, $2, $3, "
           "$4, $5)",
           VALUES(as_integer(call->id), as_text(findings), as_text(record->words),
                  as_text(record->reading), as_blob(raw)));
    db_index_words(txn, "call_words", call->id, record->words);
    for (size_t i = 0; call->alert && i < call->alert->infos.count; i++)
        add_resources(txn, call->id, &call->alert->infos.items[i]);
}

void store_add_calls(struct txn *txn, struct call_record *records)
{
    for (struct call_record *record = records; record; record = record->next) {
        struct call *call = record->call;

        call->id = db_next_id(txn, "calls");
        call->part_of = record == records ? 0 : records->call->id;
        record->facts.id = call->id;
        if (call->disposition == DISPOSITION_QUEUED)
            store_file_call(txn, call, &record->facts, &record->ties);
        add_summary(txn, call, &record->facts);
        add_contents(txn, record);
    }
}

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

call_summaries store_find_calls(struct txn *txn, const struct call_filter *filter, size_t limit)
{
    const struct search *search = &filter->search;
    struct query query =
        query_begin(txn, "SELECT id, incident_id, part_of, received, disposition, status,"
                         " alert_error, title, sender, origin, request_id FROM calls");
    call_summaries found = {0};

    query_filter(&query, "id = $", as_optional(filter->id));
    query_filter(&query, "incident_id = $", as_optional(filter->incident_id));
    query_filter(&query, "request_id = $", as_text(filter->request_id));
    query_filter(&query, "disposition = $", as_text(filter->disposition));
    query_filter(&query, "sender = $", as_text(search->sender));
    query_filter(&query, "received >= $", as_optional(search->from));
    query_filter(&query, "received < $", as_optional(search->to));
    query_filter(&query, "(SELECT outcome FROM incidents WHERE id = incident_id) = $",
                 as_text(search->outcome));
    query_filter(&query, "id IN (" DB_WITH_WORDS("call_words") ")", db_words(txn, search->words));
    query_filter(&query, "id < $", as_optional(filter->before_id));

    db_rows rows = query_finish(&query, "id DESC", limit);
    for (size_t i = 0; i < rows.count; i++)
        LIST_ADD(txn->arena, &found, read_summary(rows.items[i]));
    return found;
}

json_t *store_call_json(struct txn *txn, const struct call_summary *call)
{
    const struct db_value *row =
        db_row(txn, "SELECT reading, findings FROM call_contents WHERE call_id = $1",
               VALUES(as_integer(call->outcome.id)));

    return row ? call_assemble_json(call->outcome, json_stored(row[0].text),
                                    json_stored(row[1].text))
               : NULL;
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
