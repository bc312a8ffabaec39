#include "store/filing.h"

#include <inttypes.h>

#include "base/text.h"
#include "incident/joining.h"
#include "store/db.h"
#include "store/incidents.h"
#include "store/queues.h"
#include "store/transfers.h"

enum { TIES_AT_ONCE = 16 };

static struct db_value as_key(const struct thread_key *key)
{
    return as_blob((struct span){(const char *)key->bytes, sizeof key->bytes});
}

struct incident *filing_load(struct txn *txn, incident_set *loaded, int64_t id)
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

static bool scope_has_marks(struct txn *txn, struct thread_key key)
{
    struct thread_key first = key;
    struct thread_key last = key;

    memset(first.bytes + KEY_SCOPE_SIZE, 0x00, sizeof key.bytes - KEY_SCOPE_SIZE);
    memset(last.bytes + KEY_SCOPE_SIZE, 0xFF, sizeof key.bytes - KEY_SCOPE_SIZE);
    return db_row(txn, "SELECT 1 FROM marks WHERE key BETWEEN $1 AND $2 LIMIT 1",
                  VALUES(as_key(&first), as_key(&last)));
}

/* In one statement, since each is a round trip to a database on another machine. */
static db_rows find_marks(struct txn *txn, const struct tie *ties, size_t count)
{
    struct db_value keys[TIES_AT_ONCE];

    for (size_t i = 0; i < TIES_AT_ONCE; i++)
        keys[i] = as_key(&ties[i < count ? i : 0].key);
    return db_query(txn,
                    "SELECT key, incident_id, received, alarm_id, id FROM marks"
                    " JOIN calls ON id = call_id WHERE key IN ($1, $2, $3, $4, $5, $6, $7, $8,"
                    " $9, $10, $11, $12, $13, $14, $15, $16)",
                    (struct db_values){keys, TIES_AT_ONCE});
}

static void follow_tie(struct txn *txn, struct tie *tie, db_rows marks, incident_set *loaded)
{
    *tie = (struct tie){.kind = tie->kind, .key = tie->key};
    for (size_t i = 0; i < marks.count; i++) {
        const struct db_value *column = marks.items[i];

        if (memcmp(column++->text, tie->key.bytes, sizeof tie->key.bytes) != 0)
            continue;
        tie->incident = filing_load(txn, loaded, column++->integer);
        tie->marked = column++->integer;
        tie->alarm_id = column++->integer;
        tie->call_id = column->integer;
    }
}

/* How many, from the first, can be looked up together. */
static size_t count_alike(const struct tie *ties, size_t most)
{
    size_t count = 1;

    while (count < most && count < TIES_AT_ONCE &&
           memcmp(ties[count].key.bytes, ties->key.bytes, KEY_SCOPE_SIZE) == 0)
        count++;
    return count;
}

/* A mark points to a call, not to an incident, so merging and splitting need not touch it. */
void filing_follow_ties(struct txn *txn, struct ties *ties, incident_set *loaded)
{
    for (size_t done = 0; done < ties->asked.count;) {
        struct tie *some = &ties->asked.items[done];
        size_t count = count_alike(some, ties->asked.count - done);

        /* One quick look answers all the ties of a sender that is new. */
        db_rows marks =
            scope_has_marks(txn, some->key) ? find_marks(txn, some, count) : (db_rows){0};

        for (size_t i = 0; i < count; i++)
            follow_tie(txn, &some[i], marks, loaded);
        done += count;
    }
}

void filing_set_mark(struct txn *txn, struct thread_key key, int64_t call_id)
{
    db_run(txn,
           "INSERT INTO marks (key, call_id) VALUES ($1, $2) ON CONFLICT (key) DO UPDATE SET "
           "call_id = $2",
           VALUES(as_key(&key), as_integer(call_id)));
}

void filing_leave_marks(struct txn *txn, const struct ties *ties, const struct threading *threading,
                        int64_t call_id)
{
    for (size_t i = 0; i < ties->marks.count; i++) {
        if (threading_keeps_mark(threading, &ties->marks.items[i]))
            filing_set_mark(txn, ties->marks.items[i].key, call_id);
    }
}

void filing_report_foreign(struct findings *findings)
{
    finding_warning(findings, "incident.foreign_call",
                    "This call is from another or less trusted origin than the incident's first, "
                    "so it cannot cancel the incident or change its location.");
}

void filing_report(struct call *call, const struct call_facts *facts,
                   const struct threading *threading, const struct incident *incident)
{
    if (threading->is_late_repeat)
        finding_warning(&call->findings, "incident.late_repeat",
                        "This very alert came before, and its incident was closed. The device may "
                        "be stuck, or the same thing may have happened again.");
    if (!call_speaks_for(facts, incident))
        filing_report_foreign(&call->findings);
    for (size_t i = 0; i < threading->kept_apart.count; i++)
        finding_warning(&call->findings, "incident.also_belongs",
                        "This call also belongs with incident %" PRId64
                        ". Merge the two if they are one event.",
                        threading->kept_apart.items[i]->id);
}

void filing_check_queue(struct txn *txn, struct call *call, struct call_facts *facts)
{
    struct queue queue;

    if (!facts->queue)
        return;
    if (store_find_queue(txn, facts->queue, &queue)) {
        facts->queue = queue.name;
        return;
    }
    queue_report_unknown(&call->findings, facts->queue);
    facts->queue = NULL;
}

void filing_absorb(struct txn *txn, struct incident *incident, const struct threading *threading,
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

    filing_check_queue(txn, call, facts);
    filing_follow_ties(txn, ties, &(incident_set){0});

    struct threading threading = threading_decide(txn->arena, facts, ties);
    facts->alarm_id = threading.alarm_id;
    facts->place.call_id = facts->id;

    struct incident incident =
        threading.incident ? *threading.incident : incident_open(facts, &change);

    filing_leave_marks(txn, ties, &threading, facts->id);
    filing_absorb(txn, &incident, &threading, &change);
    change.is_passed_on = transfer_is_followed_by(&incident, facts) && !threading.absorbed.count;
    if (threading.incident)
        incident_join(&incident, facts, threading.relation, &change);
    filing_report(call, facts, &threading, &incident);

    bool is_news = !threading.relation.is_duplicate;
    if (!is_news && (call->nena_incident_id || !text_equal(facts->origin, incident.origin)))
        transfer_take_back(&incident, &change);

    enum sequel sequel = is_news ? transfer_take_call(&incident, facts, &change) : SEQUEL_NONE;
    store_save_incident(txn, &incident, &change);
    store_post_sequel(txn, &incident, call, sequel);

    call->incident_id = incident.id;
    if (threading.relation.is_duplicate)
        call->disposition = DISPOSITION_DUPLICATE;
}
