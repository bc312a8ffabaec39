#include "incident/actions.h"

#include <inttypes.h>
#include <math.h>

#include "base/clock.h"
#include "base/text.h"

static const char *check_not_held(const struct incident *incident, const struct change *change)
{
    if (incident->merged_into)
        return arena_format(change->arena,
                            "Incident %" PRId64 " was merged into incident %" PRId64 ".",
                            incident->id, incident->merged_into);
    if (incident->state == INCIDENT_CLAIMED && !text_equal(incident->owner, change->actor))
        return arena_format(change->arena, "%s has incident %" PRId64 ".", incident->owner,
                            incident->id);
    return NULL;
}

const char *incident_check_open_to(const struct incident *incident, const struct change *change)
{
    const char *refusal = check_not_held(incident, change);

    if (refusal)
        return refusal;
    if (!incident_is_open(incident))
        return arena_format(change->arena, "Incident %" PRId64 " is closed.", incident->id);
    if (change->seen_call_id && change->seen_call_id < incident->news_call_id)
        return "A new call has just come for this incident. Read it, then try again.";
    if (change->unseen_revision && change->unseen_revision <= incident->revision)
        return "A document has just come for this incident. Read it, then try again.";
    return NULL;
}

/* Closing or shelving an incident unclaimed is attending to it too. */
static void enter(struct incident *incident, enum incident_state state)
{
    incident->state = state;
    incident->abandoned_by = NULL;
    incident->shelved_until = 0;
    incident->shelved_reason = NULL;
}

static void attend(struct incident *incident, const struct change *change,
                   enum incident_state state)
{
    enter(incident, state);
    incident->owner = state == INCIDENT_WAITING ? NULL : change->actor;
    if (!incident->first_claimed)
        incident->first_claimed = change->now;
}

const char *incident_claim(struct incident *incident, struct change *change)
{
    const char *refusal = incident_check_open_to(incident, change);

    if (!refusal && incident->state == INCIDENT_WAITING) {
        attend(incident, change, INCIDENT_CLAIMED);
        change_note(change, "claimed", "Claimed.");
    }
    return refusal;
}

const char *incident_take_over(struct incident *incident, struct change *change)
{
    if (incident->state != INCIDENT_CLAIMED || text_equal(incident->owner, change->actor))
        return incident_claim(incident, change);
    change_note(change, "taken_over", "Taken over from %s.", incident->owner);
    attend(incident, change, INCIDENT_CLAIMED);
    return NULL;
}

const char *incident_release(struct incident *incident, struct change *change)
{
    const char *refusal = incident_check_open_to(incident, change);

    if (!refusal && incident->state == INCIDENT_CLAIMED) {
        incident_requeue(incident, change);
        change_note(change, "released", "Released to the queue.");
    }
    return refusal;
}

const char *incident_add_note(struct incident *incident, struct change *change, const char *text)
{
    const char *refusal = check_not_held(incident, change);

    if (!refusal)
        change_note(change, "note", "%s", text);
    return refusal;
}

const char *incident_set_priority(struct incident *incident, struct change *change, int level,
                                  const char *reason)
{
    const char *refusal = incident_check_open_to(incident, change);
    int current = incident->priority.level;

    if (refusal || level == current)
        return refusal;

    const char *why = reason ? arena_format(change->arena, ": %s", reason) : ".";
    incident->priority =
        (struct priority){level, arena_format(change->arena, "Set by %s%s", change->actor, why)};
    change_note(change, "priority", "%s from %d to %d%s", level < current ? "Raised" : "Lowered",
                current, level, why);
    return NULL;
}

const char *incident_set_queue(struct incident *incident, struct change *change, const char *queue)
{
    const char *refusal = incident_check_open_to(incident, change);

    if (!refusal && !text_equal(incident->queue, queue)) {
        incident->queue = queue;
        change_note(change, "queue", "Moved to the queue %s.", queue);
    }
    return refusal;
}

const char *incident_correct_place(struct incident *incident, struct change *change,
                                   struct place place)
{
    const char *refusal = incident_check_open_to(incident, change);
    struct buffer words = {0};

    if (refusal)
        return refusal;
    buffer_join(&words, "", place.address);
    if (!isnan(place.centre.lat))
        buffer_join(&words, " at ",
                    arena_format(change->arena, "%.6f, %.6f", place.centre.lat, place.centre.lon));
    incident->place = place;
    change_note(change, "location", "Corrected to %s.", buffer_move(&words, change->arena).data);
    return NULL;
}

static const char *check_not_leaving(const struct incident *incident, const struct change *change)
{
    if (!incident->transfer.kind || incident->transfer.state != TRANSFER_PENDING)
        return NULL;
    return arena_format(change->arena,
                        "Incident %" PRId64 " is being passed on. Wait for that, or cancel it.",
                        incident->id);
}

void incident_end(struct incident *incident, struct change *change, const char *outcome)
{
    enter(incident, INCIDENT_CLOSED);
    incident->closed = change->now;
    incident->outcome = outcome;
    change_note(change, "closed", "%s", outcome);
}

const char *incident_close(struct incident *incident, struct change *change, const char *outcome)
{
    const char *refusal = incident_check_open_to(incident, change);

    if (!refusal)
        refusal = check_not_leaving(incident, change);
    if (refusal)
        return refusal;
    if (!text_equal(outcome, "transferred"))
        incident->transfer = (struct transfer){0};
    attend(incident, change, INCIDENT_CLOSED);
    incident_end(incident, change, outcome);
    return NULL;
}

const char *incident_reopen(struct incident *incident, struct change *change)
{
    const char *refusal = check_not_held(incident, change);

    if (!refusal && !incident_is_open(incident)) {
        incident_requeue(incident, change);
        incident->transfer.leaves_calls = incident->transfer.kind != ONWARD_NONE;
        change_note(change, "reopened", "Reopened.");
    }
    return refusal;
}

const char *incident_shelve(struct incident *incident, struct change *change, int64_t duration,
                            const char *reason)
{
    const char *refusal = incident_check_open_to(incident, change);
    bool in_minutes = duration % MINUTE == 0;

    if (refusal)
        return refusal;
    if (incident->call_count < 2)
        return "Only an alarm that repeats can be shelved.";
    attend(incident, change, INCIDENT_WAITING);
    incident->shelved_until = change->now + duration;
    incident->shelved_reason = reason;
    change_note(change, "shelved", "Shelved for %" PRId64 " %s: %s",
                duration / (in_minutes ? MINUTE : SECOND), in_minutes ? "min" : "s", reason);
    return NULL;
}

const char *incident_unshelve(struct incident *incident, struct change *change)
{
    const char *refusal = incident_check_open_to(incident, change);

    if (!refusal && incident->shelved_until) {
        incident_requeue(incident, change);
        change_note(change, "unshelved",
                    change->actor ? "Returned to the queue." : "The shelving time is up.");
    }
    return refusal;
}

void incident_abandon(struct incident *incident, struct change *change)
{
    change_note(change, "abandoned",
                "The console of %s went away, so the incident returned to the queue.",
                incident->owner);
    incident->abandoned_by = incident->owner;
    incident_requeue(incident, change);
}

const char *incident_check_merge(const struct incident *survivor, const struct incident *other,
                                 const struct change *change)
{
    const struct incident *both[] = {survivor, other};

    if (survivor->id == other->id)
        return "An incident cannot be merged into itself.";
    if (survivor->exercise != other->exercise)
        return "An exercise cannot be merged with a real incident.";
    for (size_t i = 0; i < COUNT_OF(both); i++) {
        const char *refusal = incident_check_open_to(both[i], change);

        if (refusal && !(change->by_supervisor && incident_is_open(both[i])))
            return refusal;
    }
    return check_not_leaving(other, change);
}
