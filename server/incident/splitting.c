#include "incident/splitting.h"

#include <inttypes.h>

#include "incident/joining.h"

static struct incident replay(const struct side *side, const struct change *change)
{
    struct change unrecorded = {.arena = change->arena, .now = change->now};
    struct incident incident = incident_open(&side->calls.items[0], &unrecorded);

    for (size_t i = 1; i < side->calls.count; i++)
        incident_join(&incident, &side->calls.items[i], (struct relation){0}, &unrecorded);
    incident.call_count = side->call_count;
    incident.was_split = true;
    return incident;
}

struct incident incident_split_off(const struct side *moved, const struct incident *from,
                                   struct change *change)
{
    struct incident incident = replay(moved, change);

    incident.queue = from->queue;
    incident.first_claimed = from->first_claimed;
    incident.waiting_since = change->now;
    change_note(change, "split", "Split off from incident %" PRId64 ".", from->id);
    return incident;
}

void incident_keep_only(struct incident *incident, const struct side *kept, struct change *change)
{
    struct incident rest = replay(kept, change);

    if (!kept->has_place)
        incident->place = rest.place;
    if (!kept->has_lead) {
        incident->title = rest.title;
        incident->lead = rest.lead;
    }
    incident->cancelled = rest.cancelled;
    incident->sender = rest.sender;
    incident->origin = rest.origin;
    incident->identity_level = rest.identity_level;
    incident->call_count = rest.call_count;
    incident->has_several_senders = rest.has_several_senders;
    incident->news_call_id = rest.news_call_id;
    incident->last_call = rest.last_call;
    incident->has_foreign_call = rest.has_foreign_call;
    incident->was_split = true;
}

void incident_reconsider(struct incident *incident, const struct side *all, struct change *change)
{
    struct incident anew = replay(all, change);

    if (incident->place.grade != PLACE_CORRECTED)
        incident->place = anew.place;
    incident->title = anew.title;
    incident->lead = anew.lead;
    incident->cancelled = anew.cancelled;
    change_note(change, "foreign_call",
                "Later calls lack the proof that the first has, so what they changed was undone.");
}
