#include "store/filing.h"

#include <inttypes.h>

#include "base/clock.h"
#include "incident/joining.h"
#include "store/db.h"
#include "store/incidents.h"
#include "store/timeline.h"

static struct db_value as_key(const struct thread_key *key)
{
    return as_blob((struct span){(const char *)key->bytes, sizeof key->bytes});
}

static struct incident *load_once(struct txn *txn, incident_set *loaded, int64_t id)
{
    for (size_t i = 0; i < loaded->count; i++) {
        if (loaded->items[i]->id == id)
            return loaded->items[i];
    }

    struct incident *incident = arena_alloc(txn->arena, sizeof *incident);
    if (!incident || !store_get_incident(txn, id, incident))
        return NULL;
    LIST_ADD(txn->arena, loaded, incident);
    return incident;
}

/* A mark points to a call, not to an incident, so merging and splitting need not touch it. */
static void follow_ties(struct txn *txn, struct ties *ties, incident_set *loaded)
{
    for (size_t i = 0; i < ties->asked.count; i++) {
        struct tie *tie = &ties->asked.items[i];
        const struct db_value *row = db_row(txn,
                                            "SELECT incident_id, received, alarm_id, id FROM marks "
                                            "JOIN calls ON id = call_id WHERE key = $1",
                                            VALUES(as_key(&tie->key)));

        tie->incident = row ? load_once(txn, loaded, row[0].integer) : NULL;
        tie->marked = row ? row[1].integer : 0;
        tie->alarm_id = row ? row[2].integer : 0;
        tie->call_id = row ? row[3].integer : 0;
    }
}

static void leave_marks(struct txn *txn, const struct ties *ties, const struct threading *threading,
                        int64_t call_id)
{
    for (size_t i = 0; i < ties->marks.count; i++) {
        if (threading_keeps_mark(threading, &ties->marks.items[i]))
            db_run(txn,
                   "INSERT INTO marks (key, call_id) VALUES ($1, $2) ON CONFLICT (key) DO UPDATE "
                   "SET call_id = $2",
                   VALUES(as_key(&ties->marks.items[i].key), as_integer(call_id)));
    }
}

static void report(struct call *call, const struct call_facts *facts,
                   const struct threading *threading, const struct incident *incident)
{
    if (threading->is_late_repeat)
        finding_warning(&call->findings, "incident.late_repeat",
                        "This very alert came before, and its incident was closed. The device may "
                        "be stuck, or the same thing may have happened again.");
    if (!call_speaks_for(facts, incident))
        finding_warning(&call->findings, "incident.foreign_call",
                        "This call is from another or less trusted origin than the incident's "
                        "first, so it cannot cancel the incident or change its location.");
    for (size_t i = 0; i < threading->kept_apart.count; i++)
        finding_warning(&call->findings, "incident.also_belongs",
                        "This call also belongs with incident %" PRId64
                        ". Merge the two if they are one event.",
                        threading->kept_apart.items[i]->id);
}

static void absorb(struct txn *txn, struct incident *incident, const struct threading *threading,
                   struct change *change)
{
    for (size_t i = 0; i < threading->absorbed.count; i++)
        store_merge_incidents(txn, incident, threading->absorbed.items[i], change);
    if (threading->successor && threading->absorbed.count)
        incident_take_lead(incident, threading->successor);
}

void store_file_call(struct txn *txn, struct call *call, struct call_facts *facts,
                     struct ties *ties)
{
    struct change change = {.arena = txn->arena, .now = facts->received, .call_id = facts->id};

    follow_ties(txn, ties, &(incident_set){0});

    struct threading threading = threading_decide(txn->arena, facts, ties);
    facts->alarm_id = threading.alarm_id;
    facts->place.call_id = facts->id;

    struct incident incident =
        threading.incident ? *threading.incident : incident_open(facts, &change);

    leave_marks(txn, ties, &threading, facts->id);
    absorb(txn, &incident, &threading, &change);
    if (threading.incident)
        incident_join(&incident, facts, threading.relation, &change);
    report(call, facts, &threading, &incident);
    store_save_incident(txn, &incident, &change);

    call->incident_id = incident.id;
    if (threading.relation.is_duplicate)
        call->disposition = DISPOSITION_DUPLICATE;
}

/* Returns the incident that holds the call afterwards. */
static struct incident *thread_late_alert(struct txn *txn, struct incident *placeholder,
                                          const struct call_facts *facts,
                                          struct threading *threading, struct change *change)
{
    struct incident *incident = threading->incident;

    if (!incident)
        return placeholder;
    absorb(txn, incident, threading, change);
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

static bool has_foreign_call_besides(struct txn *txn, const struct incident *incident,
                                     int64_t call_id)
{
    db_rows rows = db_query(
        txn,
        "SELECT DISTINCT origin, identity_level FROM calls WHERE incident_id = $1 AND id <> $2",
        VALUES(as_integer(incident->id), as_integer(call_id)));

    for (size_t i = 0; i < rows.count; i++) {
        struct call_facts other = {.origin = rows.items[i][0].text,
                                   .identity_level = identity_level_named(rows.items[i][1].text)};

        if (!call_speaks_for(&other, incident))
            return true;
    }
    return false;
}

void store_refile_call(struct txn *txn, struct call *call, const struct revision *revision,
                       struct ties *ties)
{
    struct change change = {.arena = txn->arena, .now = clock_now(), .call_id = call->id};
    struct call_facts *facts = revision->after;
    struct threading threading = {0};
    incident_set loaded = {0};
    struct incident *incident = load_once(txn, &loaded, call->incident_id);

    if (!incident)
        return;
    if (revision->is_drill && !incident->exercise)
        facts->priority = revision->before.priority;
    incident_revise(incident, revision, &change);
    if (revision_brings_alert(revision) && revision->is_drill) {
        flag_late_drill(call, incident, &change);
    } else if (revision_brings_alert(revision)) {
        follow_ties(txn, ties, &loaded);
        threading = threading_decide(txn->arena, facts, ties);
        facts->alarm_id = threading.alarm_id;
        leave_marks(txn, ties, &threading, facts->id);
        incident = thread_late_alert(txn, incident, facts, &threading, &change);
        incident_take_late_alert(incident, facts, threading.relation, ties, &change);
    }
    if (facts->identity_level != revision->before.identity_level)
        incident->has_foreign_call =
            !call_speaks_for(facts, incident) || has_foreign_call_besides(txn, incident, call->id);
    report(call, facts, &threading, incident);
    store_save_incident(txn, incident, &change);
    call->incident_id = incident->id;
    if (threading.relation.is_duplicate)
        call->disposition = DISPOSITION_DUPLICATE;
}
