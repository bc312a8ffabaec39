#include "store/calls.h"

#include "formats/call_json.h"
#include "store/incidents.h"
#include "store/query.h"

struct call_record {
    struct call *call;
    struct call_facts facts;
    const char *reading;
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
        };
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

static void add_call(struct txn *txn, const struct call_record *record)
{
    struct call *call = record->call;
    struct span raw = call->part_of ? (struct span){0} : call->request.raw;
    const char *findings = json_finish(txn->arena, findings_json(&call->findings)).data;

    call->id = db_insert(
        txn,
        "INSERT INTO calls (incident_id, part_of, received, disposition, status, alert_error,"
        " request_id, sender) VALUES ($1, $2, $3, $4, $5, $6, $7, $8)",
        VALUES(as_optional(call->incident_id), as_optional(call->part_of),
               as_integer(call->received), as_text(disposition_name(call->disposition)),
               as_integer(call->answer.status), as_optional(call->answer.alert_error),
               as_text(call->request.call_id), as_text(record->facts.sender)));
    db_run(txn,
           "INSERT INTO call_contents (call_id, findings, reading, raw) VALUES ($1, $2, $3, $4)",
           VALUES(as_integer(call->id), as_text(findings), as_text(record->reading), as_blob(raw)));
    for (size_t i = 0; call->alert && i < call->alert->infos.count; i++)
        add_resources(txn, call->id, &call->alert->infos.items[i]);
}

void store_add_calls(struct txn *txn, struct call_record *records)
{
    for (struct call_record *record = records; record; record = record->next) {
        struct call *call = record->call;

        if (call->disposition == DISPOSITION_QUEUED) {
            struct incident incident = incident_open(&record->facts);

            store_save_incident(txn, &incident);
            call->incident_id = incident.id;
        }
        call->part_of = record == records ? 0 : records->call->id;
        add_call(txn, record);
    }
}

id_list store_find_calls(struct txn *txn, const struct call_filter *filter, size_t limit)
{
    struct query query = query_begin(txn, "SELECT id FROM calls");
    id_list ids = {0};

    query_filter(&query, "incident_id = $", as_optional(filter->incident_id));
    query_filter(&query, "request_id = $", as_text(filter->request_id));
    query_filter(&query, "id < $", as_optional(filter->before_id));

    db_rows rows = query_finish(&query, "id DESC", limit);
    for (size_t i = 0; i < rows.count; i++)
        LIST_ADD(txn->arena, &ids, rows.items[i][0].integer);
    return ids;
}

json_t *store_call_json(struct txn *txn, int64_t id)
{
    enum { INCIDENT, PART_OF, RECEIVED, DISPOSITION, STATUS, ALERT_ERROR, READING, FINDINGS };
    const struct db_value *row = db_row(
        txn,
        "SELECT incident_id, part_of, received, disposition, status, alert_error, reading, findings"
        " FROM calls JOIN call_contents ON call_id = id WHERE id = $1",
        VALUES(as_integer(id)));

    if (!row)
        return NULL;

    struct call_outcome outcome = {
        .id = id,
        .incident_id = row[INCIDENT].integer,
        .part_of = row[PART_OF].integer,
        .received = row[RECEIVED].integer,
        .disposition = row[DISPOSITION].text,
        .status = row[STATUS].integer,
        .alert_error = row[ALERT_ERROR].integer,
    };
    return call_assemble_json(outcome, json_stored(row[READING].text),
                              json_stored(row[FINDINGS].text));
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
