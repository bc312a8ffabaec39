#include "incident/incident.h"

#include <math.h>

#include "base/text.h"
#include "formats/call_json.h"
#include "formats/limits.h"

const char *const incident_state_names[] = {"waiting", "claimed", "closed", NULL};

struct call_facts call_facts_of(const struct call *call)
{
    struct call_facts facts = {
        .received = call->received,
        .title = call_title(call),
        .sender = text_shorten(call->arena, call_sender(call), LABEL_SIZE_LIMIT),
        .origin = call_origin(call),
        .identity_level = call->identity.level,
        .priority = priority_of_call(call),
        .place = {NULL, NAN, NAN},
        .exercise = call->alert && text_equal(call->alert->status, "Exercise"),
    };

    if (call->locations.count) {
        const struct location *best = &call->locations.items[0];

        facts.place = (struct place){json_finish(call->arena, location_json(best)).data,
                                     best->centre.lat, best->centre.lon};
    }
    return facts;
}

struct incident incident_open(const struct call_facts *call)
{
    return (struct incident){
        .state = INCIDENT_WAITING,
        .priority = call->priority,
        .title = call->title,
        .queue = "default",
        .exercise = call->exercise,
        .call_count = 1,
        .place = call->place,
        .sender = call->sender,
        .origin = call->origin,
        .identity_level = call->identity_level,
        .opened = call->received,
    };
}

json_t *incident_json(const struct incident *incident)
{
    const struct member members[] = {
        {"id", json_id(incident->id)},
        {"state", json_text(incident_state_names[incident->state])},
        {"priority", json_integer(incident->priority.level)},
        {"priority_reason", json_text(incident->priority.reason)},
        {"title", json_text(incident->title)},
        {"queue", json_text(incident->queue)},
        {"owner", json_text(incident->owner)},
        {"exercise", json_boolean(incident->exercise)},
        {"cancelled", json_boolean(incident->cancelled)},
        {"call_count", json_integer(incident->call_count)},
        {"location", json_stored(incident->place.json)},
        {"sender", json_text(incident->sender)},
        {"identity_level", json_text(identity_level_name(incident->identity_level))},
        {"merged_into", json_id(incident->merged_into)},
        {"shelved_until", json_time(incident->shelved_until)},
        {"opened", json_time(incident->opened)},
    };

    return JSON_OBJECT_OF(members);
}
