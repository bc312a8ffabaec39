#include "outbox/consignment.h"

#include <inttypes.h>
#include <math.h>

#include "base/clock.h"
#include "base/text.h"
#include "routing/relay.h"
#include "store/timeline.h"

enum { STEPS_AT_ONCE = 500 };

#define NOTES_LIMIT (128 * KIB)

/* When they are too many, the latest. */
static string_list read_notes(struct txn *txn, struct arena *arena, int64_t incident_id)
{
    static const char *const kinds[] = {"note", "priority", "location", "message", NULL};
    string_list notes = {0};
    size_t size = 0;
    int64_t after_id = 0;

    for (timeline steps;
         (steps = store_read_timeline(txn, incident_id, after_id, STEPS_AT_ONCE)).count;) {
        for (const struct timeline_entry *each = steps.items; each < steps.items + steps.count;
             each++) {
            after_id = each->id;
            if (!each->actor || text_index(kinds, each->step.kind) < 0)
                continue;
            LIST_ADD(arena, &notes,
                     arena_format(arena, "%.19sZ, %s by %s: %s", time_format(each->at).text,
                                  each->step.kind, each->actor, each->step.text));
            size += span_of(each->step.text).size;
        }
    }
    for (; size > NOTES_LIMIT && notes.count > 1; notes.count--, notes.capacity--) {
        size_t dropped = span_of(*notes.items++).size;

        size -= dropped < size ? dropped : size;
    }
    return notes;
}

static location_list corrected_place(struct arena *arena, const struct place *place)
{
    struct findings unheeded = {.arena = arena};
    struct location location = location_blank(LOCATION_FROM_CALL_TAKER);
    location_list locations = {0};
    json_t *stored = json_stored(place->json);
    const json_t *radius = json_object_get(stored, "radius_m");

    location.centre = place->centre;
    location.address = text_keep(arena, span_of(place->address));
    location.method = "Manual";
    location.shape = isnan(place->centre.lat) ? SHAPE_CIVIC : SHAPE_POINT;
    if (json_number_value(radius) > 0) {
        location.shape = SHAPE_CIRCLE;
        location.dimensions[RADIUS] = json_number_value(radius);
    }
    json_decref(stored);
    location_add(&locations, &unheeded, location);
    return locations;
}

void consignment_load(struct consignment *consignment, struct txn *txn, const struct notice *notice,
                      const char *domain)
{
    struct arena *arena = consignment->arena;
    struct covering *covering = &consignment->covering;
    json_t *data = json_stored(notice->data);
    struct call_filter filter = {.id = json_integer_at(data, "call_id")};
    call_summaries calls = store_find_calls(txn, &filter, 1);
    struct incident incident;

    consignment->kind = onward_named(notice->event);
    consignment->asserted = json_keep(arena, data, "asserted");
    if (json_is_true(json_object_get(data, "with_notes")))
        covering->comments = read_notes(txn, arena, notice->incident_id);
    json_decref(data);
    if (calls.count == 0 || !store_get_incident(txn, notice->incident_id, &incident))
        return;
    recall_load(&consignment->recall, txn, arena, calls.items);
    consignment->uri = text_keep(arena, span_of(incident.transfer.uri));
    covering->incident_urn =
        arena_format(arena, "urn:emergency:uid:incidentid:%" PRId64 "n%" PRId64 ":%s",
                     incident.opened, incident.id, domain);
    if (incident.place.grade == PLACE_CORRECTED)
        covering->corrected = corrected_place(arena, &incident.place);
}

bool consignment_prepare(struct consignment *consignment, struct registry *registry,
                         struct forwarding *forwarding)
{
    recall_parse(&consignment->recall, forwarding->routing->host);
    recall_decode(&consignment->recall, registry);

    const struct call *call = consignment->recall.call;
    if (!call || arena_failed(call->arena))
        return false;
    if (consignment->kind == ONWARD_RELAY) {
        relay_prepare(forwarding, call, consignment->asserted);
        return true;
    }
    onward_prepare(forwarding, call, &consignment->covering);
    consignment->locations = consignment->covering.corrected;
    LIST_DETACH(&consignment->locations);
    for (size_t i = 0; i < call->locations.count; i++)
        LIST_ADD(consignment->arena, &consignment->locations, call->locations.items[i]);
    forwarding->first_uri = consignment->uri;
    forwarding->locations = consignment->kind == ONWARD_FORWARD ? &consignment->locations : NULL;
    return true;
}

void consignment_release(struct consignment *consignment)
{
    recall_release(&consignment->recall);
}
