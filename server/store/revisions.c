#include "store/revisions.h"

#include <limits.h>

#include "base/json.h"
#include "base/text.h"
#include "formats/arrival.h"
#include "store/fetches.h"
#include "store/filing.h"
#include "store/records.h"
#include "store/refiling.h"

void store_load_request(struct txn *txn, struct stored_request *request)
{
    const struct db_value *row =
        db_row(txn,
               "SELECT version, arrival, raw, (SELECT count(*) FROM calls WHERE part_of = $1)"
               " FROM requests JOIN call_contents USING (call_id) WHERE call_id = $1",
               VALUES(as_integer(request->call_id)));
    if (!row)
        return;

    json_t *arrival = json_stored(row[1].text);
    request->version = row[0].integer;
    request->call_count = 1 + row[3].integer;
    request->call =
        call_of_arrival(arrival, (struct span){row[2].text, row[2].size}, &request->proofs);
    json_decref(arrival);
    if (request->call)
        store_load_fetches(txn, request->call_id, request->call);
}

/* Filing happens once, so what it found is not found again. */
static void keep_filing_findings(struct txn *txn, struct call *call)
{
    const struct db_value *row = db_row(
        txn, "SELECT findings FROM call_contents WHERE call_id = $1", VALUES(as_integer(call->id)));
    json_t *findings = json_stored(row ? row[0].text : NULL);

    findings_read_json(&call->findings, findings, "incident.late_repeat");
    findings_read_json(&call->findings, findings, "incident.late_drill");
    findings_read_json(&call->findings, findings, "incident.also_belongs");
    findings_read_json(&call->findings, findings, "route.undelivered");
    findings_read_json(&call->findings, findings, "route.failed");
    findings_read_json(&call->findings, findings, "route.forwarded");
    json_decref(findings);
}

/* `stored` has the call's id, incident and disposition. */
static void revise_call(struct txn *txn, struct call_record *record, const struct db_value *stored)
{
    struct call *call = record->call;
    const struct db_value *row = db_row(txn, SELECT_FACTS " WHERE id = $1", VALUES(stored[0]));
    struct revision revision = {
        .after = &record->facts,
        .is_drill = call->disposition == DISPOSITION_TEST || record->facts.exercise,
    };

    bool is_real = call->disposition == DISPOSITION_QUEUED;

    if (!row)
        return;
    revision.before = store_read_facts(txn->arena, row);
    call->id = stored[0].integer;
    call->incident_id = stored[1].integer;
    call->disposition = (enum disposition)text_index(disposition_names, stored[2].text);
    record->facts.id = call->id;
    record->facts.place.call_id = call->id;
    record->facts.alarm_id = revision.before.alarm_id;
    keep_filing_findings(txn, call);
    if (call->incident_id) {
        store_refile_call(txn, record, &revision);
        return;
    }
    if (call->disposition == DISPOSITION_TEST && is_real) {
        call->disposition = DISPOSITION_QUEUED;
        store_file_call(txn, call, &record->facts, &record->ties);
    }
    store_replace_call(txn, record);
}

/* A further alert of the request. It has the answer that the request was given. */
static void add_late_call(struct txn *txn, struct call_record *record, int64_t part_of, int status)
{
    struct call *call = record->call;

    call->answer.status = status;
    if (status != 200)
        call->disposition = DISPOSITION_REJECTED;
    store_add_call(txn, record, part_of);
}

void store_revise_calls(struct txn *txn, const struct stored_request *request,
                        struct call_record *records)
{
    struct db_value first_id = as_integer(request->call_id);
    int status = INT_MAX;
    size_t index = 0;

    if (!db_change(txn,
                   "UPDATE requests SET read_version = $2, arrival = $3,"
                   " due = CASE WHEN version = $2 THEN NULL ELSE due END"
                   " WHERE call_id = $1 AND read_version < $2",
                   VALUES(first_id, as_integer(request->version), as_text(records->arrival))))
        return;
    store_add_fetches(txn, request->call_id, &records->call->fetches);

    db_rows stored = db_query(txn,
                              "SELECT id, incident_id, disposition, status FROM calls"
                              " WHERE id = $1 OR part_of = $1 ORDER BY id",
                              VALUES(first_id));
    for (struct call_record *record = records; record; record = record->next, index++) {
        if (index >= stored.count) {
            add_late_call(txn, record, request->call_id, status);
            continue;
        }
        if (stored.items[index][3].integer < status)
            status = (int)stored.items[index][3].integer;
        revise_call(txn, record, stored.items[index]);
    }
}
