#include "incident/joining.h"

#include <inttypes.h>

#include "base/text.h"

struct incident incident_open(const struct call_facts *call, struct change *change)
{
    change_note(change, "opened", "%s. Priority %d: %s", call->title, call->priority.level,
                call->priority.reason);
    return (struct incident){
        .state = INCIDENT_WAITING,
        .priority = call->priority,
        .title = call->title,
        .queue = "default",
        .place = call->place,
        .exercise = call->exercise,
        .cancelled = call->intent == INTENT_CANCEL,
        .sender = call->sender,
        .origin = call->origin,
        .identity_level = call->identity_level,
        .opened = call->received,
        .call_count = 1,
        .lead_call_id = call->says_what_happened ? call->id : 0,
        .news_call_id = call->id,
        .last_call = call->received,
        .waiting_since = call->received,
    };
}

bool call_speaks_for(const struct call_facts *call, const struct incident *incident)
{
    return text_equal(call->origin, incident->origin) &&
           call->identity_level >= incident->identity_level;
}

static bool is_elsewhere(const struct place *a, const struct place *b)
{
    return !text_equal(a->address, b->address) || position_distance(a->centre, b->centre) > 1;
}

/* `may_replace` is false for a stranger and for old news, which can only fill a gap. */
static void take_place(struct incident *incident, const struct call_facts *call, bool may_replace,
                       struct change *change)
{
    bool had_none = incident->place.grade == PLACE_NONE;

    if (call->place.grade == PLACE_NONE || call->place.grade > incident->place.grade ||
        !(may_replace || had_none))
        return;
    if (had_none || is_elsewhere(&incident->place, &call->place))
        change_note(change, "location", had_none ? "A location arrived." : "The location changed.");
    incident->place = call->place;
}

static void take_priority(struct incident *incident, const struct call_facts *call,
                          struct change *change)
{
    int current = incident->priority.level;

    if (call->priority.level < current) {
        incident->priority = call->priority;
        change_note(change, "priority", "Raised from %d to %d: %s", current, call->priority.level,
                    call->priority.reason);
    } else if (call->priority.level > current && call->intent == INTENT_UPDATE) {
        change_note(change, "priority", "Kept at %d, though the update is milder: %s", current,
                    call->priority.reason);
    }
}

/* A milder alarm does not take the title from a graver one, unless it is that one's update. */
static void take_title(struct incident *incident, const struct call_facts *call, bool may_replace)
{
    bool leads = call->intent == INTENT_UPDATE ||
                 (call->intent == INTENT_ALERT && call->priority.level <= incident->priority.level);

    if (call->says_what_happened && (!incident->lead_call_id || (may_replace && leads))) {
        incident->title = call->title;
        incident->lead_call_id = call->id;
    }
}

static void sound_again(struct incident *incident, struct change *change)
{
    if (!incident_is_open(incident)) {
        incident_requeue(incident, change);
        change_note(change, "reopened", "A new call came after the incident was closed.");
    }
    if (incident->cancelled)
        change_note(change, "uncancelled", "A new call came after the cancellation.");
    incident->cancelled = false;
}

static void take_news(struct incident *incident, const struct call_facts *call,
                      struct relation relation, struct change *change)
{
    bool is_own = call_speaks_for(call, incident);
    bool raises_alarm = intent_raises_alarm(call->intent);

    if (!is_own)
        change_note(change, "foreign_call", "%s, from another or less trusted origin: %s",
                    call->title, call->origin);
    else if (call->intent == INTENT_CANCEL)
        change_note(change, "cancelled", "The sender cancelled the alarm.");
    else if (!relation.is_repeat || call->intent == INTENT_UPDATE)
        change_note(change, "call", "%s", call->title);

    if (!relation.is_repeat || (incident->cancelled && !relation.is_cancelled))
        incident->news_call_id = call->id;
    if (relation.is_cancelled || (call->intent == INTENT_CANCEL && is_own))
        incident->cancelled = true;
    else if (raises_alarm)
        sound_again(incident, change);

    /* A repeat must not undo the priority that a person gave its like. */
    take_title(incident, call, is_own && !relation.is_superseded);
    if (!relation.is_repeat && (call->says_what_happened || call->intent == INTENT_ALERT))
        take_priority(incident, call, change);
}

void incident_join(struct incident *incident, const struct call_facts *call,
                   struct relation relation, struct change *change)
{
    bool is_own = call_speaks_for(call, incident);

    incident->call_count++;
    incident->last_call = call->received;
    incident->has_foreign_call |= !is_own;
    if (!relation.is_duplicate)
        take_news(incident, call, relation, change);
    take_place(incident, call, is_own && !relation.is_superseded, change);

    if (incident->shelved_until && intent_raises_alarm(call->intent) && !relation.is_repeat) {
        incident_requeue(incident, change);
        change_note(change, "unshelved", "A call came that is not the shelved alarm.");
    }
}

static int64_t earlier(int64_t a, int64_t b)
{
    return a && (!b || a < b) ? a : b;
}

static int64_t later(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static void absorb_work(struct incident *survivor, const struct incident *other)
{
    if (survivor->state == INCIDENT_WAITING && other->state == INCIDENT_CLAIMED) {
        survivor->state = INCIDENT_CLAIMED;
        survivor->owner = other->owner;
    }
    if (!other->shelved_until) {
        survivor->shelved_until = 0;
        survivor->shelved_reason = NULL;
    }
    if (other->priority.level < survivor->priority.level)
        survivor->priority = other->priority;
    survivor->cancelled &= other->cancelled;
    survivor->waiting_since = earlier(survivor->waiting_since, other->waiting_since);
    survivor->first_claimed = earlier(survivor->first_claimed, other->first_claimed);
}

void incident_absorb(struct incident *survivor, struct incident *other, struct change *change)
{
    bool is_graver = incident_is_open(other) && other->priority.level < survivor->priority.level;

    change_note(change, "merged", "Incident %" PRId64 " was merged into incident %" PRId64 ".",
                other->id, survivor->id);
    if (other->lead_call_id && (is_graver || !survivor->lead_call_id)) {
        survivor->title = other->title;
        survivor->lead_call_id = other->lead_call_id;
    }
    if (other->place.grade < survivor->place.grade)
        survivor->place = other->place;
    if (incident_is_open(other)) {
        absorb_work(survivor, other);
        other->closed = change->now;
    }
    survivor->call_count += other->call_count;
    survivor->news_call_id = later(survivor->news_call_id, other->news_call_id);
    survivor->last_call = later(survivor->last_call, other->last_call);
    survivor->has_foreign_call |= other->has_foreign_call;

    other->state = INCIDENT_CLOSED;
    other->merged_into = survivor->id;
    other->call_count = 0;
    other->owner = NULL;
    other->shelved_until = 0;
    other->shelved_reason = NULL;
}
