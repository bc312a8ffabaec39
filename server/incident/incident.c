#include "incident/incident.h"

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

static json_t *transfer_json(const struct transfer *transfer)
{
    const struct member members[] = {
        {"kind", json_text(onward_names[transfer->kind])},
        {"state", json_text(transfer_state_names[transfer->state])},
        {"uri", json_text(transfer->uri)},
        {"name", json_text(transfer->name)},
        {"failure", json_text(transfer->failure)},
    };

    return JSON_OBJECT_OF(members);
}

json_t *incident_json(const struct incident *incident)
{
    bool is_waiting = incident->state == INCIDENT_WAITING;
    const struct member members[] = {
        {"id", json_id(incident->id)},
        {"state", json_text(incident_state_names[incident->state])},
        {"priority", json_integer(incident->priority.level)},
        {"priority_reason", json_text(incident->priority.reason)},
        {"title", json_text(incident->title)},
        {"queue", json_text(incident->queue)},
        {"owner", json_text(incident->owner)},
        {"abandoned_by", json_text(incident->abandoned_by)},
        {"exercise", json_boolean(incident->exercise)},
        {"cancelled", json_boolean(incident->cancelled)},
        {"sender", json_text(*incident->sender ? incident->sender : NULL)},
        {"origin", json_text(*incident->origin ? incident->origin : NULL)},
        {"identity_level", json_text(identity_level_name(incident->identity_level))},
        {"has_foreign_call", json_boolean(incident->has_foreign_call)},
        {"call_count", json_integer(incident->call_count)},
        {"lead_call_id", json_id(incident->lead.call_id)},
        {"news_call_id", json_id(incident->news_call_id)},
        {"revision", json_integer(incident->revision)},
        {"location", json_stored(incident->place.json)},
        {"transfer", incident->transfer.kind ? transfer_json(&incident->transfer) : json_null()},
        {"merged_into", json_id(incident->merged_into)},
        {"shelved_until", json_time(incident->shelved_until)},
        {"shelved_reason", json_text(incident->shelved_reason)},
        {"opened", json_time(incident->opened)},
        {"last_call", json_time(incident->last_call)},
        {"waiting_since", json_time(is_waiting ? incident->waiting_since : 0)},
        {"first_claimed", json_time(incident->first_claimed)},
        {"closed", json_time(incident->closed)},
        {"outcome", json_text(incident->outcome)},
    };

    return JSON_OBJECT_OF(members);
}
