#include "formats/cap_values.h"

#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "base/text.h"
#include "formats/coordinates.h"
#include "formats/limits.h"

bool cap_count_item(struct findings *findings, struct alert *alert)
{
    if (++*alert->item_count <= CAP_ITEM_LIMIT)
        return true;
    finding_warning(findings, "limit.items",
                    "The request has more than %d info blocks, areas, shapes, resources and "
                    "references. The rest were not read.",
                    CAP_ITEM_LIMIT);
    return false;
}

static bool same_shape(const struct location *a, const struct location *b)
{
    if (a->shape != b->shape || a->centre.lat != b->centre.lat || a->centre.lon != b->centre.lon)
        return false;
    if (a->outline.count != b->outline.count)
        return false;
    return a->outline.count == 0 || memcmp(a->outline.items, b->outline.items,
                                           a->outline.count * sizeof(struct position)) == 0;
}

static void add_once(struct findings *findings, location_list *locations, struct location location)
{
    size_t known = locations->count;

    if (!location_add(locations, findings, location) || locations->count == known)
        return;
    for (size_t i = 0; i < known; i++) {
        if (same_shape(&locations->items[i], &locations->items[known])) {
            locations->count = known;
            return;
        }
    }
}

static bool read_polygon(struct arena *arena, struct span text, struct location *location)
{
    struct coordinates found = coordinates_none(arena);

    if (!coordinates_read_tuples(&found, text) && !coordinates_read_list(&found, text, 2))
        return false;
    location->shape = SHAPE_POLYGON;
    location->outline = found.positions;
    return true;
}

/* "latitude,longitude radius", with the radius in kilometres. Without one it is a point. */
static bool read_circle(struct arena *arena, struct span text, struct location *location)
{
    struct coordinates found = coordinates_none(arena);
    struct span centre = text;
    double radius = NAN;

    while (centre.size && !ascii_is_space(centre.data[centre.size - 1]))
        centre.size--;

    bool has_radius = centre.size && !span_ends_with(span_trim(centre), ",");
    if (has_radius && (!span_to_number(span_skip(text, centre.size), &radius) || radius < 0))
        return false;
    if (!has_radius)
        centre = text;
    if (!coordinates_read_tuples(&found, centre) && !coordinates_read_list(&found, centre, 2))
        return false;
    if (found.positions.count != 1 || !isnan(found.altitude) || isinf(radius * 1000))
        return false;

    location->shape = has_radius ? SHAPE_CIRCLE : SHAPE_POINT;
    location->centre = found.positions.items[0];
    location->dimensions[RADIUS] = radius * 1000;
    return true;
}

static void locate_each(struct findings *findings, const string_list *shapes,
                        bool (*read)(struct arena *, struct span, struct location *),
                        struct location common, struct alert *alert)
{
    for (size_t i = 0; i < shapes->count && cap_count_item(findings, alert); i++) {
        struct span text = span_of(shapes->items[i]);
        struct location location = common;

        if (read(findings->arena, text, &location))
            add_once(findings, &alert->locations, location);
        else
            finding_error(findings, "location.coordinates",
                          "The alert's area \"%s\" is unreadable, so it is not shown.",
                          EXCERPT(text));
    }
}

void cap_area_locate(struct findings *findings, const struct cap_area *area, struct alert *alert)
{
    struct location common = location_blank(LOCATION_FROM_CAP);

    common.description = text_shorten(findings->arena, area->description, LABEL_SIZE_LIMIT);
    common.altitude = area->altitude;
    locate_each(findings, &area->circles, read_circle, common, alert);
    locate_each(findings, &area->polygons, read_polygon, common, alert);
}

/* One reference. White space ends it, except beside a comma or between a date and its time. */
static struct span take_reference(struct span *rest)
{
    struct span reference = span_take_word(rest);

    for (int joined = 0; joined < 6; joined++) {
        struct span after = *rest;
        struct span next = span_take_word(&after);
        bool is_time_of_day = next.size > 2 && ascii_is_digit(next.data[0]) && next.data[2] == ':';
        bool at_comma = span_ends_with(reference, ",") || span_starts_with(next, ",");

        if (next.size == 0 || !(is_time_of_day || at_comma))
            break;
        reference = span_between(reference.data, span_end(next));
        *rest = after;
    }
    return reference;
}

static void add_reference(struct findings *findings, struct alert *alert, struct span sender,
                          struct span identifier, struct span sent)
{
    struct arena *arena = findings->arena;
    struct cap_reference reference = {text_keep(arena, sender), text_keep(arena, identifier), 0};

    time_parse(sent, &reference.sent);
    if (reference.identifier && cap_count_item(findings, alert))
        LIST_ADD(arena, &alert->references, reference);
}

/* "sender,identifier,sent"; in CAP 1.0 "identifier/sender"; from some devices the identifier. */
void cap_read_references(struct findings *findings, struct span text, struct alert *alert)
{
    const struct span none = span_of("");

    for (struct span fields; (fields = take_reference(&text)).size;) {
        if (!span_find_byte(fields, ',')) {
            bool is_old = text_equal(alert->version, "1.0");
            struct span identifier = is_old ? span_take_until(&fields, '/') : fields;

            add_reference(findings, alert, is_old ? fields : none, identifier, none);
            continue;
        }
        while (fields.size) {
            struct span sender = span_take_until(&fields, ',');
            struct span identifier = span_take_until(&fields, ',');

            add_reference(findings, alert, sender, identifier, span_take_until(&fields, ','));
        }
    }
}
