#include "store/refiling.h"

#include "base/clock.h"
#include "base/json.h"
#include "store/filing.h"
#include "store/splits.h"
#include "store/timeline.h"
#include "store/transfers.h"

/* Of a flood, only the latest calls are looked at. */
#define SELECT_OTHERS                                                                              \
    "SELECT id, origin, identity_level, alarm_id FROM calls WHERE incident_id = $1 AND id <> $2"   \
    " AND disposition = 'queued' ORDER BY id DESC LIMIT 1000"

static bool row_speaks_for(const struct db_value *row, const struct incident *incident)
{
    struct call_facts other = {.origin = row[1].text,
                               .identity_level = identity_level_named(row[2].text)};

    return call_speaks_for(&other, incident);
}

static bool refers_to(const struct ties *ties, int64_t call_id)
{
    for (size_t i = 0; i < ties->asked.count; i++) {
        if (ties->asked.items[i].kind == TIE_REFERENCE && ties->asked.items[i].call_id == call_id)
            return true;
    }
    return false;
}

/* A call that this one names came later, but was said earlier. */
static bool is_overtaken(struct txn *txn, const struct incident *incident,
                         const struct call_record *record)
{
    const struct call_facts *call = &record->facts;
    db_rows others =
        db_query(txn, SELECT_OTHERS, VALUES(as_integer(incident->id), as_integer(call->id)));

    for (size_t i = 0; i < others.count && others.items[i][0].integer > call->id; i++) {
        const struct db_value *row = others.items[i];

        if (row[3].integer == call->alarm_id && row_speaks_for(row, incident))
            return !refers_to(&record->ties, row[0].integer);
    }
    return false;
}

/* Returns the incident that holds the call afterwards. */
static struct incident *thread_late_alert(struct txn *txn, struct incident *placeholder,
                                          const struct call_facts *facts,
                                          struct threading *threading, struct change *change)
{
    struct incident *incident = threading->incident;

    if (!incident)
        return placeholder;
    filing_absorb(txn, incident, threading, change);
    if (incident == placeholder || placeholder->merged_into)
        return incident;
    if (!placeholder_may_merge(placeholder, facts, threading)) {
        if (threading->absorbed.count)
            store_save_incident(txn, incident, &(struct change){.arena = txn->arena});
        LIST_ADD(txn->arena, &threading->kept_apart, incident);
        threading->relation = (struct relation){0};
        return placeholder;
    }
    store_add_steps(txn, placeholder->id, change);
    change->steps.count = 0;
    if (incident_is_open(placeholder) && !incident_is_open(incident))
        incident_sound_again(incident, change);
    placeholder_give_up_call(placeholder, facts, incident);
    store_merge_incidents(txn, incident, placeholder, change);
    incident->revision++;
    return incident;
}

/* The incident is in the queue as a real one, so such an alert ties it to no other. */
static void flag_late_drill(struct call *call, struct incident *incident, struct change *change)
{
    finding_warning(&call->findings, "incident.late_drill",
                    "The alert is a test or an exercise, but came after the call was queued. The "
                    "incident stays until a person closes it.");
    change_note(change, "fetched", "The call's alert arrived, with the status %s.",
                span_of(call->alert->status).data);
    if (incident->call_count == 1)
        incident->title = arena_format(change->arena, "%s: %s", span_of(call->alert->status).data,
                                       call_title(call));
}

static void flag_as_foreign(struct txn *txn, struct db_value call_id)
{
    const struct db_value *row =
        db_row(txn, "SELECT findings FROM call_contents WHERE call_id = $1", VALUES(call_id));
    struct findings findings = {.arena = txn->arena};
    json_t *stored = json_stored(row ? row[0].text : NULL);

    findings_read_json(&findings, stored, "");
    json_decref(stored);
    filing_report_foreign(&findings);
    db_run(txn, "UPDATE call_contents SET findings = $2 WHERE call_id = $1",
           VALUES(call_id, as_text(findings_text(txn->arena, &findings))));
}

/* Once a call's identity is known, others that passed for its sender's may no longer. */
static void review_origins(struct txn *txn, struct incident *incident,
                           const struct revision *revision, struct change *change)
{
    db_rows others = db_query(txn, SELECT_OTHERS,
                              VALUES(as_integer(incident->id), as_integer(revision->after->id)));
    bool has_strangers = false;

    for (size_t i = 0; i < others.count; i++) {
        if (row_speaks_for(others.items[i], incident))
            continue;
        has_strangers = true;
        if (revision->is_first_call)
            flag_as_foreign(txn, others.items[i][0]);
    }
    incident->has_foreign_call = has_strangers || !call_speaks_for(revision->after, incident);
    if (has_strangers && revision->is_first_call)
        store_reconsider_incident(txn, incident, change);
}

static bool has_fetched_location(const struct call *call)
{
    for (size_t i = 0; i < call->fetches.count; i++) {
        if (call->fetches.items[i].purpose == FETCH_LOCATION &&
            call->fetches.items[i].state == FETCH_DONE)
            return true;
    }
    return false;
}

static void gather_circumstances(struct txn *txn, const struct incident *incident,
                                 const struct call_record *record, struct revision *revision)
{
    struct db_values ids = VALUES(as_integer(incident->id), as_integer(record->facts.id));

    revision->is_first_call =
        !db_row(txn, "SELECT 1 FROM calls WHERE incident_id = $1 AND id < $2 LIMIT 1", ids);
    revision->was_asked_for =
        db_row(txn,
               "SELECT 1 FROM timeline WHERE incident_id = $1 AND call_id = $2 AND kind = 'fetch'"
               " AND at >= (SELECT max(last_call) FROM incidents WHERE id = $1) LIMIT 1",
               ids) &&
        has_fetched_location(record->call);
    revision->is_overtaken = is_overtaken(txn, incident, record);
}

/* A proxy's next hop fetches for itself. */
static void save_and_pass_on(struct txn *txn, struct incident *incident,
                             const struct call_record *record, struct change *change)
{
    bool is_news = change->steps.count && incident->transfer.kind != ONWARD_RELAY &&
                   record->call->disposition == DISPOSITION_QUEUED;
    enum sequel sequel =
        is_news ? transfer_take_call(incident, &record->facts, change) : SEQUEL_NONE;

    store_save_incident(txn, incident, change);
    store_post_sequel(txn, incident, record->call, sequel);
}

void store_refile_call(struct txn *txn, struct call_record *record, struct revision *revision)
{
    struct call *call = record->call;
    struct call_facts *facts = &record->facts;
    struct change change = {.arena = txn->arena, .now = clock_now(), .call_id = call->id};
    struct threading threading = {0};
    incident_set loaded = {0};
    struct incident *incident = filing_load(txn, &loaded, call->incident_id);

    if (!incident)
        return;
    filing_check_queue(txn, call, facts);
    gather_circumstances(txn, incident, record, revision);
    if (revision->is_drill && !incident->exercise)
        facts->priority = revision->before.priority;
    incident_revise(incident, revision, &change);
    if (revision_brings_alert(revision) && revision->is_drill) {
        flag_late_drill(call, incident, &change);
    } else if (revision_brings_alert(revision)) {
        filing_follow_ties(txn, &record->ties, &loaded);
        threading = threading_decide(txn->arena, facts, &record->ties);
        facts->alarm_id = threading.alarm_id;
        filing_leave_marks(txn, &record->ties, &threading, facts->id);
        incident = thread_late_alert(txn, incident, facts, &threading, &change);
        incident_take_late_alert(incident, facts, threading.relation,
                                 is_overtaken(txn, incident, record), &change);
    }
    filing_report(call, facts, &threading, incident);
    call->incident_id = incident->id;
    if (threading.relation.is_duplicate)
        call->disposition = DISPOSITION_DUPLICATE;
    store_replace_call(txn, record);
    if (facts->identity_level != revision->before.identity_level)
        review_origins(txn, incident, revision, &change);
    save_and_pass_on(txn, incident, record, &change);
}
