#include "incident/threading.h"

#include "base/clock.h"
#include "base/text.h"
#include "incident/joining.h"
#include "incident/transfer.h"

/* For this long, a sender that repeats itself may simply not have heard our answer. */
#define ECHO_WINDOW (10 * MINUTE)

#define FOLLOWING_WINDOW HOUR

static const struct tie *found(const struct ties *ties, enum tie_kind kind)
{
    for (size_t i = 0; i < ties->asked.count; i++) {
        if (ties->asked.items[i].kind == kind && ties->asked.items[i].incident)
            return &ties->asked.items[i];
    }
    return NULL;
}

/* A clock that has stepped back must not stretch the window. */
static bool is_current(const struct tie *tie, const struct call_facts *call)
{
    int64_t age = tie ? call->received - tie->marked : 0;

    return tie && (incident_is_open(tie->incident) || (age > -MINUTE && age < ECHO_WINDOW));
}

/* For the centre that has taken an incident over, it is still open. */
static bool lives_on(const struct tie *tie, const struct call_facts *call)
{
    int64_t age = call->received - tie->marked;

    /* By these, a text could go to and fro between two centres for ever. */
    if (tie->kind == TIE_EVENT || tie->kind == TIE_NENA)
        return false;
    return transfer_is_followed_by(tie->incident, call) && age > -MINUTE && age < FOLLOWING_WINDOW;
}

/* Only a reference reaches into a closed incident. Devices reuse all else for their next alarm. */
static bool holds(const struct call_facts *call, const struct ties *ties, const struct tie *tie)
{
    if (!tie->incident || tie->kind == TIE_CANCEL)
        return false;
    if (tie->kind == TIE_CO_MENTION)
        return !tie[-1].incident;
    if (tie->kind == TIE_MENTION && !found(ties, TIE_IDENTIFIER))
        return true;
    return tie->kind == TIE_REFERENCE || incident_is_open(tie->incident) || lives_on(tie, call);
}

static bool contains(const incident_set *set, const struct incident *incident)
{
    for (size_t i = 0; i < set->count; i++) {
        if (set->items[i] == incident)
            return true;
    }
    return false;
}

/* In the order of the ties' strength. */
static incident_set gather(struct arena *arena, const struct call_facts *call,
                           const struct ties *ties, bool only_open)
{
    incident_set set = {0};

    for (size_t i = 0; i < ties->asked.count; i++) {
        struct incident *incident = ties->asked.items[i].incident;

        if (holds(call, ties, &ties->asked.items[i]) && !contains(&set, incident) &&
            (!only_open || incident_is_open(incident)))
            LIST_ADD(arena, &set, incident);
    }
    return set;
}

/* A stranger who names two incidents must not be able to hide one behind the other. */
static bool may_merge(const struct call_facts *call, const struct ties *ties,
                      const incident_set *group, const struct incident *other)
{
    const struct tie *nena = found(ties, TIE_NENA);

    for (size_t i = 0; i < group->count; i++) {
        const struct incident *member = group->items[i];
        bool is_vouched_for = nena && (nena->incident == member || nena->incident == other);
        bool are_both_held = member->state == INCIDENT_CLAIMED && other->state == INCIDENT_CLAIMED;

        if (member->was_split || other->was_split)
            return false;
        if (are_both_held && !text_equal(member->owner, other->owner))
            return false;
        if (!is_vouched_for && !(call_speaks_for(call, member) && call_speaks_for(call, other)))
            return false;
    }
    return true;
}

static bool outlives(const struct incident *a, const struct incident *b)
{
    return incident_is_open(a) != incident_is_open(b) ? incident_is_open(a) : a->id < b->id;
}

static void choose(struct arena *arena, const struct call_facts *call, const struct ties *ties,
                   const incident_set *candidates, struct threading *threading)
{
    incident_set group = {0};

    for (size_t i = 0; i < candidates->count; i++) {
        struct incident *candidate = candidates->items[i];

        if (!may_merge(call, ties, &group, candidate)) {
            LIST_ADD(arena, &threading->kept_apart, candidate);
            continue;
        }
        LIST_ADD(arena, &group, candidate);
        if (!threading->incident || outlives(candidate, threading->incident))
            threading->incident = candidate;
    }
    for (size_t i = 0; i < group.count; i++) {
        if (group.items[i] != threading->incident)
            LIST_ADD(arena, &threading->absorbed, group.items[i]);
    }
}

static bool leads_here(const struct threading *threading, const struct tie *tie)
{
    return tie &&
           (tie->incident == threading->incident || contains(&threading->absorbed, tie->incident));
}

/* An Update or a Cancel that names no alarm is taken to be about the one that leads. */
static int64_t alarm_of(const struct call_facts *call, const struct ties *ties,
                        const struct threading *threading)
{
    const struct incident *leader =
        threading->successor ? threading->successor : threading->incident;
    int64_t alarm_id = 0;

    for (const struct tie *tie = ties->asked.items; tie < ties->asked.items + ties->asked.count;
         tie++) {
        if (tie->kind < TIE_INCIDENTS && leads_here(threading, tie) &&
            (!alarm_id || tie->alarm_id == leader->lead.alarm_id))
            alarm_id = tie->alarm_id;
    }
    if (alarm_id)
        return alarm_id;
    return call->intent == INTENT_ALERT ? call->id : leader->lead.alarm_id;
}

static void relate(const struct call_facts *call, const struct ties *ties,
                   struct threading *threading)
{
    const struct tie *event = found(ties, TIE_EVENT);
    const struct tie *mention = found(ties, TIE_MENTION);
    const struct tie *cancel = found(ties, TIE_CANCEL);
    struct relation *relation = &threading->relation;

    /* An alarm that comes back after an update called it milder is news again. */
    relation->is_repeat = leads_here(threading, event) && incident_is_open(event->incident) &&
                          call->priority.level >= event->incident->lead.level &&
                          !leads_here(threading, found(ties, TIE_REPLY));
    relation->is_superseded =
        leads_here(threading, mention) && is_current(mention, call) && !found(ties, TIE_IDENTIFIER);
    relation->is_cancelled =
        relation->is_superseded && is_current(cancel, call) && cancel->incident->cancelled;
    threading->successor = relation->is_superseded ? mention->incident : NULL;
    threading->alarm_id = alarm_of(call, ties, threading);
}

/* Such a Cancel says nothing about a newer alarm that reuses the old one's <incidents>. */
static bool cancels_only_the_closed(const struct call_facts *call, const struct ties *ties)
{
    for (size_t i = 0; i < ties->asked.count; i++) {
        const struct tie *tie = &ties->asked.items[i];

        if (tie->kind == TIE_REFERENCE && tie->incident && incident_is_open(tie->incident))
            return false;
    }
    return call->intent == INTENT_CANCEL && found(ties, TIE_REFERENCE);
}

struct threading threading_decide(struct arena *arena, const struct call_facts *call,
                                  const struct ties *ties)
{
    const struct tie *content = found(ties, TIE_CONTENT);
    struct threading threading = {.alarm_id = call->id,
                                  .relation.is_duplicate = is_current(content, call)};

    threading.is_late_repeat = content && !threading.relation.is_duplicate;
    if (threading.relation.is_duplicate && !incident_is_open(content->incident)) {
        threading.incident = content->incident;
        threading.alarm_id = content->alarm_id;
        return threading;
    }

    incident_set candidates = gather(arena, call, ties, content != NULL);
    if (candidates.count && !content && cancels_only_the_closed(call, ties))
        candidates.count = 1;
    choose(arena, call, ties, &candidates, &threading);
    if (threading.incident)
        relate(call, ties, &threading);
    return threading;
}

bool threading_keeps_mark(const struct threading *threading, const struct mark *mark)
{
    if (!threading->relation.is_duplicate)
        return true;

    /* The alert's own marks stand, with the time of its first arrival. */
    return incident_is_open(threading->incident) &&
           (mark->kind == TIE_EVENT || mark->kind == TIE_NENA || mark->kind == TIE_CANCEL);
}
