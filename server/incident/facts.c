#include "incident/facts.h"

#include <math.h>

#include "base/text.h"
#include "formats/call_json.h"
#include "formats/civic.h"
#include "formats/limits.h"

static enum call_intent intent_of(const struct alert *alert)
{
    if (!alert || !alert_follows_another(alert))
        return INTENT_ALERT;
    if (text_equal(alert->msg_type, "Update"))
        return INTENT_UPDATE;
    return text_equal(alert->msg_type, "Cancel") ? INTENT_CANCEL : INTENT_OTHER;
}

static enum place_grade grade_of(const struct location *location)
{
    if (location->source == LOCATION_FROM_CALL_TAKER)
        return PLACE_CORRECTED;
    if (location->doubtful || location_is_default(location))
        return PLACE_DOUBTFUL;
    if (location->source == LOCATION_FROM_CAP || location->source == LOCATION_FROM_REGISTRY)
        return PLACE_OF_AREA;
    return location_has_position(location) || civic_finds_a_door(&location->civic) ? PLACE_OF_SENDER
                                                                                   : PLACE_OF_AREA;
}

struct place place_of(struct arena *arena, const struct location *location)
{
    struct emitter out = {.arena = arena};

    if (!location)
        return (struct place){.grade = PLACE_NONE, .centre = {NAN, NAN}};
    emit_location(&out, location);
    return (struct place){
        .grade = grade_of(location),
        .json = emitted_text(&out),
        .address = location->address,
        .centre = location->centre,
    };
}

struct call_facts call_facts_of(const struct call *call)
{
    const struct alert *alert = call->alert;

    return (struct call_facts){
        .received = call->received,
        .intent = intent_of(alert),
        .says_what_happened = alert && alert_says_what_happened(alert),
        .exercise = alert && text_equal(alert->status, "Exercise"),
        .title = call_title(call),
        .sender = text_shorten(call->arena, call_sender(call), LABEL_SIZE_LIMIT),
        .origin = call_origin(call),
        .identity_level = call->identity.level,
        .priority = priority_of_call(call),
        .onward = call->onward,
        .queue = call->policy.queue,
        .place = place_of(call->arena, call->locations.count ? &call->locations.items[0] : NULL),
    };
}

bool intent_raises_alarm(enum call_intent intent)
{
    return intent == INTENT_ALERT || intent == INTENT_UPDATE;
}
