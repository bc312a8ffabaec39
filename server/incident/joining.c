#include "incident/joining.h"

#include <inttypes.h>

#include "base/text.h"

/* A move of more than this is news to whoever works on the incident. */
#define FAR_METRES 250.0

static struct lead lead_of(const struct call_facts *call)
{
    return (struct lead){call->says_what_happened ? call->id : 0, call->alarm_id,
                         call->priority.level};
}

struct incident incident_open(const struct call_facts *call, struct change *change)
{
    change_note(change, "opened", "%s. Priority %d: %s", call->title, call->priority.level,
                call->priority.reason);
    return (struct incident){
        .state = INCIDENT_WAITING,
        .priority = call->priority,
        .title = call->title,
        .queue = call->queue ? call->queue : DEFAULT_QUEUE,
        .place = call->place,
        .exercise = call->exercise,
        .cancelled = call->intent == INTENT_CANCEL,
        .sender = call->sender,
        .origin = call->origin,
        .identity_level = call->identity_level,
        .opened = call->received,
        .call_count = 1,
        .lead = lead_of(call),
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

/* `may_replace` is false for a stranger, old news and a lesser alarm, which can only fill a gap. */
static void take_place(struct incident *incident, const struct call_facts *call, bool may_replace,
                       struct change *change)
{
    const struct place *known = &incident->place;
    const struct place *given = &call->place;
    bool had_none = known->grade == PLACE_NONE;
    double distance = position_distance(known->centre, given->centre);
    bool only_lacks_address = known->address && !given->address && distance <= 1;

    if (given->grade > known->grade || given->grade == PLACE_NONE || only_lacks_address ||
        !(may_replace || had_none)) {
        if (distance > FAR_METRES && incident->news_call_id == call->id)
            change_note(change, "location",
                        "The call gives a location %.1f km away, which was not taken.",
                        distance / 1000);
        return;
    }
    if (had_none || is_elsewhere(known, given))
        change_note(change, "location", had_none ? "A location arrived." : "The location changed.");
    if (had_none || distance > FAR_METRES || !text_equal(known->address, given->address))
        incident->news_call_id = call->id;
    incident->place = *given;
}

void incident_take_fresh_place(struct incident *incident, const struct call_facts *call,
                               bool is_latest, struct change *change)
{
    bool is_lead_alarm = call->alarm_id == incident->lead.alarm_id || !incident->lead.call_id;
    int64_t news_call_id = incident->news_call_id;

    is_latest |= incident->place.call_id <= call->id || call->place.grade < incident->place.grade;
    take_place(incident, call, is_latest && is_lead_alarm && call_speaks_for(call, incident),
               change);
    incident->news_call_id = news_call_id; /* the revision says that there is news */
}

void incident_take_priority(struct incident *incident, const struct call_facts *call,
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

/* Another alarm of the same event takes the lead only if it is at least as grave. */
static bool may_lead(const struct incident *incident, const struct call_facts *call,
                     struct relation relation)
{
    bool is_lead_alarm = call->alarm_id == incident->lead.alarm_id || !incident->lead.call_id;
    bool is_as_grave = call->says_what_happened && call->priority.level <= incident->lead.level;

    return call_speaks_for(call, incident) && !relation.is_superseded &&
           (is_lead_alarm || (is_as_grave && !relation.is_duplicate));
}

/* The repeat of a mild alert does not take the title from its graver update. */
static void take_title(struct incident *incident, const struct call_facts *call, bool leads)
{
    bool is_current =
        call->intent == INTENT_UPDATE ||
        (call->intent == INTENT_ALERT && call->priority.level <= incident->lead.level);

    if (call->says_what_happened && (!incident->lead.call_id || (leads && is_current))) {
        incident->title = call->title;
        incident->lead = lead_of(call);
    }
}

/* Anyone can send a Cancel ahead of an alert. That must not make the real device the stranger. */
static void hand_over_lone_cancel(struct incident *incident, const struct call_facts *call,
                                  struct relation *relation)
{
    if (incident->lead.call_id || !incident->cancelled || !relation->is_superseded ||
        relation->is_cancelled || call->identity_level < incident->identity_level)
        return;
    incident->has_foreign_call |= !call_speaks_for(call, incident);
    incident->origin = call->origin;
    incident->identity_level = call->identity_level;
    relation->is_superseded = false;
}

void incident_sound_again(struct incident *incident, struct change *change)
{
    if (!incident_is_open(incident) && !change->is_passed_on) {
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
    else if (call->intent == INTENT_CANCEL && incident->has_several_senders)
        change_note(change, "call", "%s cancelled its alarm. The other senders' alarms stand.",
                    call->sender);
    else if (call->intent == INTENT_CANCEL)
        change_note(change, "cancelled", "The sender cancelled the alarm.");
    else if (!relation.is_repeat || call->intent == INTENT_UPDATE)
        change_note(change, "call", "%s", call->title);

    if (!relation.is_repeat || (incident->cancelled && !relation.is_cancelled))
        incident->news_call_id = call->id;
    if (relation.is_cancelled || (call->intent == INTENT_CANCEL && is_own))
        incident->cancelled |= !incident->has_several_senders;
    else if (raises_alarm)
        incident_sound_again(incident, change);

    /* A repeat must not undo the priority that a person gave its like. */
    if (!relation.is_repeat && (call->says_what_happened || call->intent == INTENT_ALERT))
        incident_take_priority(incident, call, change);
    if (!relation.is_repeat && is_own && call->queue && !text_equal(call->queue, DEFAULT_QUEUE) &&
        text_equal(incident->queue, DEFAULT_QUEUE)) {
        incident->queue = call->queue;
        change_note(change, "queue", "Moved to the queue %s.", call->queue);
    }
}

void incident_join(struct incident *incident, const struct call_facts *call,
                   struct relation relation, struct change *change)
{
    hand_over_lone_cancel(incident, call, &relation);

    bool leads = may_lead(incident, call, relation);
    incident->call_count++;
    incident->last_call = call->received;
    incident->has_foreign_call |= !call_speaks_for(call, incident);
    incident->has_several_senders |= !text_equal(call->sender, incident->sender);
    if (!relation.is_duplicate) {
        take_news(incident, call, relation, change);
        take_title(incident, call, leads);
    }
    take_place(incident, call, leads, change);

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

void incident_take_lead(struct incident *incident, const struct incident *source)
{
    if (!source->lead.call_id)
        return;
    incident->title = source->title;
    incident->lead = source->lead;
    incident->sender = source->sender;
    incident->origin = source->origin;
    incident->identity_level = source->identity_level;
    if (source->place.grade <= incident->place.grade && incident->place.grade != PLACE_CORRECTED)
        incident->place = source->place;
}

void incident_absorb(struct incident *survivor, struct incident *other, struct change *change)
{
    bool is_graver = incident_is_open(other) && other->priority.level < survivor->priority.level;

    change_note(change, "merged", "Incident %" PRId64 " was merged into incident %" PRId64 ".",
                other->id, survivor->id);
    survivor->has_several_senders |=
        other->has_several_senders || !text_equal(other->sender, survivor->sender);
    if (is_graver || !survivor->lead.call_id)
        incident_take_lead(survivor, other);
    if (other->place.grade < survivor->place.grade)
        survivor->place = other->place;
    if (incident_is_open(other)) {
        absorb_work(survivor, other);
        survivor->transfer.leaves_calls = survivor->transfer.kind != ONWARD_NONE;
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
