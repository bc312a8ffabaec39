#include "store/transfers.h"

#include "base/clock.h"
#include "incident/ties.h"
#include "store/filing.h"
#include "store/records.h"

static void post(struct txn *txn, int64_t incident_id, const char *recipient, const char *event,
                 json_t *data)
{
    store_post_notice(txn, &(struct notice){.recipient = recipient,
                                            .incident_id = incident_id,
                                            .event = event,
                                            .data = json_finish(txn->arena, data).data});
}

static void post_call(struct txn *txn, const struct incident *incident, int64_t call_id,
                      const char *asserted, bool with_notes)
{
    post(txn, incident->id, TRANSFER_RECIPIENT, onward_names[incident->transfer.kind],
         json_pack("{s:I, s:s?, s:b}", "call_id", (json_int_t)call_id, "asserted", asserted,
                   "with_notes", with_notes));
}

/* Of a flood: the first call, those that give the title and the place, each alarm's last, and the
 * latest twenty. */
static id_list calls_to_carry(struct txn *txn, const struct incident *incident)
{
    id_list ids = {0};
    db_rows rows = db_query(
        txn,
        SELECT_FACTS " WHERE incident_id = $1 AND (id IN ($2, $3)"
                     " OR id = (SELECT min(id) FROM calls WHERE incident_id = $1) OR id IN"
                     " (SELECT max(id) FROM calls WHERE incident_id = $1 AND disposition = 'queued'"
                     " GROUP BY alarm_id) OR id IN"
                     " (SELECT id FROM calls WHERE incident_id = $1 AND disposition = 'queued'"
                     " ORDER BY id DESC LIMIT 20)) ORDER BY id",
        VALUES(as_integer(incident->id), as_integer(incident->lead.call_id),
               as_integer(incident->place.call_id)));

    for (size_t i = 0; i < rows.count; i++) {
        struct call_facts facts = store_read_facts(txn->arena, rows.items[i]);

        if (transfer_may_carry(incident, &facts) || facts.id == incident->lead.call_id)
            LIST_ADD(txn->arena, &ids, facts.id);
    }
    if (ids.count == 0 && rows.count)
        LIST_ADD(txn->arena, &ids, rows.items[0][0].integer);
    return ids;
}

void store_post_transfer(struct txn *txn, const struct incident *incident)
{
    id_list ids = calls_to_carry(txn, incident);

    store_withdraw_transfer(txn, incident->id);
    for (size_t i = 0; i < ids.count; i++)
        post_call(txn, incident, ids.items[i], NULL, i + 1 == ids.count);
}

void store_post_sequel(struct txn *txn, const struct incident *incident, const struct call *call,
                       enum sequel sequel)
{
    id_list earlier = sequel == SEQUEL_INCIDENT ? calls_to_carry(txn, incident) : (id_list){0};

    for (size_t i = 0; i < earlier.count; i++) {
        if (earlier.items[i] != call->id)
            post_call(txn, incident, earlier.items[i], NULL, false);
    }
    if (sequel != SEQUEL_NONE)
        post_call(txn, incident, call->id, call_proved_origin(call), sequel == SEQUEL_INCIDENT);
}

void store_withdraw_transfer(struct txn *txn, int64_t incident_id)
{
    db_run(txn, "DELETE FROM outbox WHERE incident_id = $1 AND recipient = $2",
           VALUES(as_integer(incident_id), as_text(TRANSFER_RECIPIENT)));
}

void store_post_message(struct txn *txn, const struct incident *incident, int64_t call_id,
                        const char *uri, const char *text)
{
    const struct db_value *call =
        db_row(txn, "SELECT origin FROM calls WHERE id = $1", VALUES(as_integer(call_id)));

    post(txn, incident->id, MESSAGE_RECIPIENT, "message",
         json_pack("{s:s, s:s}", "uri", uri, "text", text));
    if (call)
        filing_set_mark(txn, reply_key(call[0].text), call_id);
}

/* One that was merged away has its timeline with the survivor. */
static void add_note(struct txn *txn, int64_t incident_id, const char *kind, const char *text)
{
    struct change change = {.arena = txn->arena, .now = clock_now()};
    struct incident incident;

    if (!store_get_incident(txn, incident_id, &incident) ||
        (incident.merged_into && !store_get_incident(txn, incident.merged_into, &incident)))
        return;
    change_note(&change, kind, "%s", text);
    store_save_incident(txn, &incident, &change);
}

static bool is_in_outbox(struct txn *txn, const struct notice *notice)
{
    return db_row(txn, "SELECT 1 FROM outbox WHERE id = $1", VALUES(as_integer(notice->id)));
}

static bool has_more(struct txn *txn, int64_t incident_id)
{
    return db_row(txn, "SELECT 1 FROM outbox WHERE incident_id = $1 AND recipient = $2 LIMIT 1",
                  VALUES(as_integer(incident_id), as_text(TRANSFER_RECIPIENT)));
}

static bool has_notes_since(struct txn *txn, int64_t incident_id, int64_t step_id)
{
    return db_row(txn,
                  "SELECT 1 FROM timeline WHERE incident_id = $1 AND id > $2 AND actor IS NOT NULL"
                  " AND kind IN ('note', 'location') LIMIT 1",
                  VALUES(as_integer(incident_id), as_integer(step_id)));
}

void store_settle_transfer(struct txn *txn, const struct delivery_result *result)
{
    const struct notice *notice = result->notice;
    struct change change = {.arena = txn->arena, .now = clock_now()};
    bool is_wanted = is_in_outbox(txn, notice);
    struct incident incident;

    if (notice->failure && !result->is_final)
        store_defer_notice(txn, notice);
    else
        store_remove_notice(txn, notice);
    if (!store_get_incident(txn, notice->incident_id, &incident))
        return;
    if (!is_wanted || incident.merged_into) {
        if (!notice->failure)
            add_note(txn, incident.id, "transferred",
                     arena_format(txn->arena, "A call that was already on its way has reached %s.",
                                  result->centre.value));
        return;
    }
    incident.transfer.leaves_calls |=
        !notice->failure && has_notes_since(txn, incident.id, result->last_step_id);
    if (notice->failure)
        transfer_fail(&incident, &change, notice->failure, result->is_final);
    else
        transfer_succeed(&incident, &change, result->centre, !has_more(txn, incident.id));
    if (change.steps.count || !notice->failure)
        store_save_incident(txn, &incident, &change);
}

void store_settle_message(struct txn *txn, const struct notice *notice, const char *report)
{
    store_remove_notice(txn, notice);
    add_note(txn, notice->incident_id, notice->failure ? "message_failed" : "message_delivered",
             report);
}

bool store_has_failed_transfer(struct txn *txn)
{
    return db_row(txn,
                  "SELECT 1 FROM outbox WHERE recipient = $1 AND due IS NOT NULL"
                  " AND (attempts > 0 OR event = 'relay') LIMIT 1",
                  VALUES(as_text(TRANSFER_RECIPIENT)));
}
