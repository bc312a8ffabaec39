#include "formats/location.h"

#include <math.h>
#include <stdlib.h>

#include "base/text.h"
#include "formats/civic.h"
#include "formats/limits.h"

/* Two shapes may lie this far apart and still mean the same building. */
#define AGREEMENT_METRES 100.0

const char *shape_name(enum shape shape)
{
    static const char *const names[] = {
        "point", "circle", "ellipse", "arcband", "polygon", "sphere", "ellipsoid", "prism", "civic",
    };

    return names[shape];
}

struct location location_blank(enum location_source source)
{
    struct location location = {
        .source = source,
        .holder = HOLDER_NONE,
        .centre = {NAN, NAN},
        .altitude = NAN,
        .uncertainty = NAN,
        .confidence = NAN,
        .speed = NAN,
        .heading = NAN,
    };

    for (int i = 0; i < DIMENSION_COUNT; i++)
        location.dimensions[i] = NAN;
    return location;
}

struct location location_of_address(struct arena *arena, enum location_source source,
                                    pair_list civic)
{
    struct location location = location_blank(source);

    location.shape = SHAPE_CIVIC;
    location.civic = civic;
    location.address = civic_line(arena, &civic);
    return location;
}

bool location_has_position(const struct location *location)
{
    return location->shape != SHAPE_CIVIC;
}

static bool check_position(struct findings *findings, struct position position)
{
    if (position_is_on_earth(position))
        return true;

    bool swapped = position_is_on_earth((struct position){position.lon, position.lat});
    finding_error(findings, "location.range",
                  "Latitude %.10g, longitude %.10g is nowhere on Earth, so that location is not "
                  "shown.%s",
                  position.lat, position.lon, swapped ? " The two may have been swapped." : "");
    return false;
}

static bool finish_polygon(struct findings *findings, struct location *location)
{
    for (size_t i = 0; i < location->outline.count; i++) {
        if (!check_position(findings, location->outline.items[i]))
            return false;
    }
    if (!ring_close(findings->arena, &location->outline)) {
        finding_error(findings, "location.polygon",
                      "A polygon has fewer than three corners, so it is not shown.");
        return false;
    }
    location->centre = ring_centre(&location->outline);
    location->uncertainty = ring_reach(&location->outline, location->centre);
    return true;
}

static void draw_outline(struct arena *arena, struct location *location)
{
    const double *size = location->dimensions;
    struct position centre = location->centre;

    if (size[RADIUS] >= 0) {
        location->uncertainty = size[RADIUS];
        if (size[RADIUS] > 0)
            location->outline = ring_of_ellipse(arena, centre, size[RADIUS], size[RADIUS], 0);
    } else if (size[SEMI_MAJOR] > 0) {
        location->uncertainty = fmax(size[SEMI_MAJOR], size[SEMI_MINOR]);
        location->outline =
            ring_of_ellipse(arena, centre, size[SEMI_MAJOR], size[SEMI_MINOR], size[ORIENTATION]);
    } else if (size[OUTER_RADIUS] > 0) {
        location->uncertainty = fmax(size[OUTER_RADIUS], size[INNER_RADIUS]);
        location->outline = ring_of_arc_band(arena, centre, size[INNER_RADIUS], size[OUTER_RADIUS],
                                             size[START_ANGLE], fmin(size[OPENING_ANGLE], 360));
    }
}

static bool finish_shape(struct findings *findings, struct location *location)
{
    bool has_corners = location->shape == SHAPE_POLYGON || location->shape == SHAPE_PRISM;

    if (has_corners ? !finish_polygon(findings, location)
                    : !check_position(findings, location->centre))
        return false;
    if (location->centre.lat == 0 && location->centre.lon == 0 && !(location->uncertainty > 0)) {
        location->doubtful = true;
        finding_warning(findings, "location.zero",
                        "A location is at latitude 0, longitude 0, which devices send when they "
                        "do not know where they are.");
    }
    draw_outline(findings->arena, location);
    return true;
}

bool location_add(location_list *locations, struct findings *findings, struct location location)
{
    if (locations->count >= LOCATION_LIMIT) {
        finding_warning(findings, "limit.locations",
                        "The call has more than %d locations. The rest were not read.",
                        LOCATION_LIMIT);
        return false;
    }
    if (location_has_position(&location) && !finish_shape(findings, &location))
        return false;
    LIST_ADD(findings->arena, locations, location);
    return true;
}

struct location location_enclosed(struct arena *arena, struct location location)
{
    if (location.shape == SHAPE_POLYGON || location.shape == SHAPE_PRISM) {
        location.shape = SHAPE_CIRCLE;
        location.dimensions[RADIUS] = location.uncertainty;
        location.dimensions[HEIGHT] = NAN;
        location.outline = (ring){0};
        draw_outline(arena, &location);
    }
    return location;
}

bool location_is_default(const struct location *location)
{
    return text_same(location->method, "Default");
}

static int compare_rank(const void *left, const void *right)
{
    const struct location *a = *(const struct location *const *)left;
    const struct location *b = *(const struct location *const *)right;
    const ptrdiff_t differences[] = {
        a->doubtful - b->doubtful,
        location_is_default(a) - location_is_default(b),
        (ptrdiff_t)a->source - (ptrdiff_t)b->source,
        (ptrdiff_t)a->document - (ptrdiff_t)b->document,
        (ptrdiff_t)a->holder - (ptrdiff_t)b->holder,
        location_has_position(b) - location_has_position(a),
        a - b,
    };

    for (size_t i = 0; i < COUNT_OF(differences); i++) {
        if (differences[i])
            return differences[i] < 0 ? -1 : 1;
    }
    return 0;
}

static void sort(location_list *locations, struct arena *arena)
{
    const struct location **order = arena_alloc(arena, locations->count * sizeof(void *));
    location_list sorted = {0};

    if (!order)
        return;
    for (size_t i = 0; i < locations->count; i++)
        order[i] = &locations->items[i];
    qsort(order, locations->count, sizeof(void *), compare_rank);
    for (size_t i = 0; i < locations->count; i++)
        LIST_ADD(arena, &sorted, *order[i]);
    *locations = sorted;
}

/* The distance between the circles that enclose two shapes. */
static double gap_between(const struct location *a, const struct location *b)
{
    return position_distance(a->centre, b->centre) - fmax(a->uncertainty, 0) -
           fmax(b->uncertainty, 0);
}

static void report_gap(struct findings *findings, double gap)
{
    if (!isfinite(gap) || gap <= AGREEMENT_METRES)
        return;
    finding_warning(findings, "location.conflict",
                    "The call's locations disagree: two of them are %.*f %s apart.", gap >= 1000,
                    gap >= 1000 ? gap / 1000 : gap, gap >= 1000 ? "km" : "m");
}

/* An alert may cover several areas, so they disagree only if none of them holds the sender. */
static void compare_positions(const location_list *locations, struct findings *findings)
{
    const struct location *best = NULL;
    double widest_gap = 0;
    double nearest_area = INFINITY;

    for (size_t i = 0; i < locations->count; i++) {
        const struct location *other = &locations->items[i];

        if (!location_has_position(other) || other->doubtful)
            continue;
        if (!best)
            best = other;
        else if (other->source != LOCATION_FROM_CAP)
            widest_gap = fmax(widest_gap, gap_between(best, other));
        else if (best->source != LOCATION_FROM_CAP)
            nearest_area = fmin(nearest_area, gap_between(best, other));
    }
    report_gap(findings, widest_gap);
    report_gap(findings, nearest_area);
}

static void compare_addresses(const location_list *locations, struct findings *findings)
{
    const struct location *best = NULL;

    for (size_t i = 0; i < locations->count; i++) {
        const struct location *other = &locations->items[i];

        if (other->shape != SHAPE_CIVIC)
            continue;
        if (!best)
            best = other;
        else if (civic_differ(&best->civic, &other->civic))
            finding_warning(findings, "location.conflict",
                            "The call's addresses disagree: \"%s\" and \"%s\".",
                            EXCERPT(span_of(best->address)), EXCERPT(span_of(other->address)));
    }
}

void locations_rank(location_list *locations, struct findings *findings)
{
    if (locations->count > 1) {
        sort(locations, findings->arena);
        compare_positions(locations, findings);
        compare_addresses(locations, findings);
    }
    if (locations->count && location_is_default(&locations->items[0]))
        finding_warning(findings, "location.default",
                        "The location is a default that the network supplied. The sender may be "
                        "somewhere else.");
}
