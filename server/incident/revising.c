#include "incident/revising.h"

#include "base/text.h"

static bool has_alert(const struct call_facts *call)
{
    return call->says_what_happened || call->intent != INTENT_ALERT;
}

bool revision_brings_alert(const struct revision *revision)
{
    return !has_alert(&revision->before) && has_alert(revision->after);
}

/* The call is already counted, and later calls may have come since. */
static void join_again(struct incident *incident, const struct call_facts *call,
                       struct relation relation, struct change *change)
{
    const struct incident earlier = *incident;

    incident_join(incident, call, relation, change);
    incident->call_count = earlier.call_count;
    if (earlier.last_call > incident->last_call)
        incident->last_call = earlier.last_call;
    if (earlier.news_call_id > incident->news_call_id)
        incident->news_call_id = earlier.news_call_id;
}

/* What a later call has said stands: an overtaken one neither replaces nor cancels it. */
static void join_late(struct incident *incident, struct call_facts call, struct relation relation,
                      bool is_overtaken, struct change *change)
{
    if (is_overtaken) {
        relation.is_superseded = true;
        relation.is_cancelled |= incident->cancelled;
        if (call.intent == INTENT_CANCEL)
            call.intent = INTENT_OTHER;
    }
    join_again(incident, &call, relation, change);
}

static void take_identity(struct incident *incident, const struct revision *revision,
                          struct change *change)
{
    const struct call_facts *before = &revision->before;
    const struct call_facts *call = revision->after;

    if (call->identity_level != before->identity_level)
        change_note(change, "identity", "The caller's identity is now %s.",
                    identity_level_name(call->identity_level));
    if (!revision->is_first_call || !text_equal(before->origin, incident->origin) ||
        before->identity_level != incident->identity_level)
        return;
    incident->origin = call->origin;
    incident->identity_level = call->identity_level;
    if (incident->call_count == 1)
        incident->sender = call->sender;
}

void incident_revise(struct incident *incident, const struct revision *revision,
                     struct change *change)
{
    const struct call_facts *before = &revision->before;
    const struct call_facts *call = revision->after;
    bool was_foreign = !call_speaks_for(before, incident);

    incident->revision++;
    take_identity(incident, revision, change);
    if (!incident->lead.call_id && text_equal(incident->title, before->title))
        incident->title = call->title;
    if (revision->was_asked_for || !text_equal(before->place.json, call->place.json))
        incident_take_fresh_place(incident, call, revision->was_asked_for, change);
    if (revision_brings_alert(revision)) {
        incident->exercise &= revision->is_drill;
        return;
    }
    if (was_foreign && call_speaks_for(call, incident) && incident_is_open(incident))
        join_late(incident, *call, (struct relation){0}, revision->is_overtaken, change);
    else if (call->priority.level < before->priority.level)
        incident_take_priority(incident, call, change);
}

bool placeholder_may_merge(const struct incident *placeholder, const struct call_facts *call,
                           const struct threading *threading)
{
    const struct incident *other = threading->incident;
    bool are_both_held = placeholder->state == INCIDENT_CLAIMED && other->state == INCIDENT_CLAIMED;
    bool reopens = intent_raises_alarm(call->intent) && !threading->relation.is_duplicate &&
                   !threading->relation.is_cancelled && other->news_call_id < call->id;

    if (placeholder->was_split || (are_both_held && !text_equal(placeholder->owner, other->owner)))
        return false;
    if (incident_is_open(placeholder) && !incident_is_open(other) && !reopens)
        return false;
    if (call_speaks_for(call, placeholder) && call_speaks_for(call, other))
        return true;
    /* It joins as a stranger only what was there before it, as it would have with its alert. */
    return placeholder->call_count == 1 && other->id < placeholder->id;
}

void placeholder_give_up_call(struct incident *placeholder, const struct call_facts *call,
                              const struct incident *other)
{
    if (placeholder->call_count > 1)
        return;
    placeholder->sender = call->sender;
    placeholder->cancelled = other->cancelled;
    if (placeholder->place.grade != PLACE_CORRECTED)
        placeholder->place = place_of(NULL, NULL);
}

void incident_take_late_alert(struct incident *incident, const struct call_facts *call,
                              struct relation relation, bool is_overtaken, struct change *change)
{
    change_note(change, "fetched", "The call's alert arrived.");
    join_late(incident, *call, relation, is_overtaken, change);
}
