#include "formats/cap_writer.h"

#include <math.h>

#include "base/clock.h"
#include "base/text.h"
#include "formats/xml_writer.h"

/* CAP forbids fractions and the letter Z. */
static const char *time_text(struct arena *arena, int64_t time)
{
    return arena_format(arena, "%.19s-00:00", time_format(time).text);
}

static const char *pair_text(struct arena *arena, struct position position)
{
    return arena_format(arena, "%s,%s", xml_number(arena, position.lat),
                        xml_number(arena, remainder(position.lon, 360)));
}

/* CAP knows circles and polygons, both flat. */
static void add_shape(struct xml_writer *xml, const struct location *location)
{
    struct arena *arena = xml->arena;
    struct buffer corners = {0};

    if (location->outline.count == 0 || location->dimensions[RADIUS] > 0) {
        xml_add_leaf(xml, "circle",
                     arena_format(arena, "%s %s", pair_text(arena, location->centre),
                                  xml_number(arena, fmax(location->uncertainty, 0) / 1000)));
        return;
    }
    for (size_t i = 0; i < location->outline.count; i++)
        buffer_join(&corners, " ", pair_text(arena, location->outline.items[i]));
    xml_add_leaf(xml, "polygon", buffer_move(&corners, arena).data);
}

static void add_info(struct xml_writer *xml, const struct alert_draft *draft)
{
    xml_open(xml, "info");
    xml_add_leaf(xml, "category", draft->category);
    xml_add_leaf(xml, "event", draft->event);
    xml_add_leaf(xml, "urgency", draft->urgency);
    xml_add_leaf(xml, "severity", draft->severity);
    xml_add_leaf(xml, "certainty", draft->certainty);
    xml_add_leaf(xml, "headline", draft->headline);
    xml_add_leaf(xml, "description", draft->description);
    for (size_t i = 0; i < draft->parameters.count; i++) {
        xml_open(xml, "parameter");
        xml_add_leaf(xml, "valueName", draft->parameters.items[i].name);
        xml_add_leaf(xml, "value", draft->parameters.items[i].value);
        xml_close(xml);
    }
    for (size_t i = 0; i < draft->areas.count; i++) {
        const struct location *area = &draft->areas.items[i];

        xml_open(xml, "area");
        xml_add_leaf(xml, "areaDesc", area->address ? area->address : "The sender's location");
        if (location_has_position(area))
            add_shape(xml, area);
        xml_close(xml);
    }
    xml_close(xml);
}

struct span cap_write(struct arena *arena, const struct alert_draft *draft)
{
    struct xml_writer xml = xml_begin(arena, "alert", "urn:oasis:names:tc:emergency:cap:1.2");

    xml_add_leaf(&xml, "identifier", draft->identifier);
    xml_add_leaf(&xml, "sender", draft->sender);
    xml_add_leaf(&xml, "sent", time_text(arena, draft->sent));
    xml_add_leaf(&xml, "status", draft->status);
    xml_add_leaf(&xml, "msgType", draft->msg_type);
    xml_add_leaf(&xml, "scope", "Private");
    xml_add_leaf(&xml, "references", draft->references);
    xml_add_leaf(&xml, "incidents", draft->incident);
    if (draft->event)
        add_info(&xml, draft);
    return xml_finish(&xml);
}

const char *cap_reference_to(struct arena *arena, const struct alert_draft *draft)
{
    return arena_format(arena, "%s,%s,%s", draft->sender, draft->identifier,
                        time_text(arena, draft->sent));
}
