#include "incident/incident.h"

#include "base/emit.h"

const char *const incident_state_names[] = {"waiting", "claimed", "closed", NULL};
const char *const incident_outcomes[] = {"dispatched",  "false_alarm", "cancelled",
                                         "transferred", "no_action",   NULL};

const char *const transfer_state_names[] = {"pending", "delivered", "refused", NULL};

void change_note(struct change *change, const char *kind, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    struct timeline_step step = {kind, arena_vformat(change->arena, format, arguments),
                                 change->call_id};
    va_end(arguments);
    LIST_ADD(change->arena, &change->steps, step);
}

bool incident_is_open(const struct incident *incident)
{
    return incident->state != INCIDENT_CLOSED;
}

void incident_requeue(struct incident *incident, const struct change *change)
{
    incident->state = INCIDENT_WAITING;
    incident->owner = NULL;
    incident->waiting_since = change->now;
    incident->shelved_until = 0;
    incident->shelved_reason = NULL;
    incident->closed = 0;
    incident->outcome = NULL;
}

static void emit_transfer(struct emitter *out, const struct transfer *transfer)
{
    if (!transfer->kind) {
        emit_null(out, "transfer");
        return;
    }
    emit_object(out, "transfer");
    emit_text(out, "kind", onward_names[transfer->kind]);
    emit_text(out, "state", transfer_state_names[transfer->state]);
    emit_text(out, "uri", transfer->uri);
    emit_text(out, "name", transfer->name);
    emit_text(out, "failure", transfer->failure);
    emit_object_end(out);
}

static void emit_incident(struct emitter *out, const struct incident *incident)
{
    bool is_waiting = incident->state == INCIDENT_WAITING;

    emit_object(out, NULL);
    emit_id(out, "id", incident->id);
    emit_text(out, "state", incident_state_names[incident->state]);
    emit_integer(out, "priority", incident->priority.level);
    emit_text(out, "priority_reason", incident->priority.reason);
    emit_text(out, "title", incident->title);
    emit_text(out, "queue", incident->queue);
    emit_text(out, "owner", incident->owner);
    emit_text(out, "abandoned_by", incident->abandoned_by);
    emit_boolean(out, "exercise", incident->exercise);
    emit_boolean(out, "cancelled", incident->cancelled);
    emit_text(out, "sender", *incident->sender ? incident->sender : NULL);
    emit_text(out, "origin", *incident->origin ? incident->origin : NULL);
    emit_text(out, "identity_level", identity_level_name(incident->identity_level));
    emit_boolean(out, "has_foreign_call", incident->has_foreign_call);
    emit_integer(out, "call_count", incident->call_count);
    emit_id(out, "lead_call_id", incident->lead.call_id);
    emit_id(out, "news_call_id", incident->news_call_id);
    emit_integer(out, "revision", incident->revision);
    emit_stored(out, "location", incident->place.json);
    emit_transfer(out, &incident->transfer);
    emit_id(out, "merged_into", incident->merged_into);
    emit_time(out, "shelved_until", incident->shelved_until);
    emit_text(out, "shelved_reason", incident->shelved_reason);
    emit_time(out, "opened", incident->opened);
    emit_time(out, "last_call", incident->last_call);
    emit_time(out, "waiting_since", is_waiting ? incident->waiting_since : 0);
    emit_time(out, "first_claimed", incident->first_claimed);
    emit_time(out, "closed", incident->closed);
    emit_text(out, "outcome", incident->outcome);
    emit_object_end(out);
}

const char *incident_text(struct arena *arena, const struct incident *incident)
{
    struct emitter out = {.arena = arena};

    emit_incident(&out, incident);
    return emitted_text(&out);
}
