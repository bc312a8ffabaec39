#include "formats/gml.h"

#include <math.h>

#include "base/text.h"
#include "formats/coordinates.h"

#define HAS(dimension) (1U << (dimension))

static const struct shape_rule {
    const char *name;
    enum shape shape;
    unsigned dimensions;
} shapes[] = {
    {"Point", SHAPE_POINT, 0},
    {"Circle", SHAPE_CIRCLE, HAS(RADIUS)},
    {"Ellipse", SHAPE_ELLIPSE, HAS(SEMI_MAJOR) | HAS(SEMI_MINOR) | HAS(ORIENTATION)},
    {"ArcBand", SHAPE_ARC_BAND,
     HAS(INNER_RADIUS) | HAS(OUTER_RADIUS) | HAS(START_ANGLE) | HAS(OPENING_ANGLE)},
    {"Polygon", SHAPE_POLYGON, 0},
    {"Sphere", SHAPE_SPHERE, HAS(RADIUS)},
    {"Ellipsoid", SHAPE_ELLIPSOID,
     HAS(SEMI_MAJOR) | HAS(SEMI_MINOR) | HAS(VERTICAL) | HAS(ORIENTATION)},
    {"Prism", SHAPE_PRISM, HAS(HEIGHT)},
};

static const struct {
    const char *name;
    bool is_angle;
} measures[DIMENSION_COUNT] = {
    [RADIUS] = {"radius", false},
    [SEMI_MAJOR] = {"semiMajorAxis", false},
    [SEMI_MINOR] = {"semiMinorAxis", false},
    [VERTICAL] = {"verticalAxis", false},
    [ORIENTATION] = {"orientation", true},
    [INNER_RADIUS] = {"innerRadius", false},
    [OUTER_RADIUS] = {"outerRadius", false},
    [START_ANGLE] = {"startAngle", true},
    [OPENING_ANGLE] = {"openingAngle", true},
    [HEIGHT] = {"height", false},
};

/* By EPSG code or by name, as a multiple of a metre or a degree. */
static const struct {
    const char *name;
    bool is_angle;
    double factor;
} units[] = {
    {"9001", false, 1},        {"m", false, 1},
    {"metre", false, 1},       {"meter", false, 1},
    {"meters", false, 1},      {"9036", false, 1000},
    {"km", false, 1000},       {"9002", false, 0.3048},
    {"ft", false, 0.3048},     {"9102", true, 1},
    {"deg", true, 1},          {"degree", true, 1},
    {"degrees", true, 1},      {"9101", true, 180 / M_PI},
    {"rad", true, 180 / M_PI},
};

static const struct shape_rule *rule_for(const struct xml_element *element)
{
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        if (xml_is(element, shapes[i].name))
            return &shapes[i];
    }
    return NULL;
}

bool gml_is_shape(const struct xml_element *element)
{
    return rule_for(element) != NULL;
}

/* The code at the end of urn:ogc:def:uom:EPSG::9001, epsg:4326 or a URL. */
static struct span last_segment(const char *identifier)
{
    struct span all = span_trim(span_of(identifier));
    size_t start = all.size;

    while (start && all.data[start - 1] != ':' && all.data[start - 1] != '/' &&
           all.data[start - 1] != '#')
        start--;
    return span_skip(all, start);
}

static double unit_factor(struct findings *findings, const struct xml_element *element,
                          bool is_angle)
{
    struct span unit = last_segment(xml_attribute(element, "uom"));

    if (unit.size == 0) {
        finding_note(findings, "location.unit",
                     "A location's <%s> has no unit, so it was read in %s. Add a uom attribute.",
                     element->name, is_angle ? "degrees" : "metres");
        return 1;
    }
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        if (units[i].is_angle == is_angle && span_is(unit, units[i].name))
            return units[i].factor;
    }
    return NAN;
}

static double read_dimension(struct findings *findings, const struct xml_element *shape,
                             enum dimension dimension)
{
    const struct xml_element *element = xml_child(shape, measures[dimension].name);
    bool may_be_negative =
        dimension == ORIENTATION || dimension == START_ANGLE || dimension == HEIGHT;
    double value = NAN;

    if (element && !element->cut_off && span_to_number(xml_text(element), &value))
        value *= unit_factor(findings, element, measures[dimension].is_angle);
    if (isfinite(value) && (value >= 0 || may_be_negative))
        return value;

    finding_warning(findings, "location.size",
                    "A location's <%s> is missing, negative, unreadable or in an unknown unit, so "
                    "the size of the place is not known.",
                    measures[dimension].name);
    return NAN;
}

/* A shape that lacks one of its measures on the ground is kept as its centre alone. */
static void read_dimensions(struct findings *findings, const struct xml_element *element,
                            const struct shape_rule *rule, struct location *location)
{
    bool drawable = true;

    for (enum dimension each = 0; each < DIMENSION_COUNT; each++) {
        if (!(rule->dimensions & HAS(each)))
            continue;
        location->dimensions[each] = read_dimension(findings, element, each);
        if (isnan(location->dimensions[each]) && each != VERTICAL && each != HEIGHT)
            drawable = false;
    }
    for (enum dimension each = 0; !drawable && each < DIMENSION_COUNT; each++)
        location->dimensions[each] = NAN;
    location->shape = drawable ? rule->shape : SHAPE_POINT;
}

/* What is known while the positions of one shape are gathered. */
struct gathering {
    struct findings *findings;
    struct location *location;
    struct coordinates found;
};

/* Any element of a shape may restate these. Returns the number of axes within it. */
static size_t read_reference_system(struct gathering *gathering, const struct xml_element *element,
                                    size_t axes)
{
    const char *name = xml_attribute(element, "srsName");
    const char *stated_axes = xml_attribute(element, "srsDimension");
    struct span code = last_segment(name);

    if (code.size && !span_is(code, "4326") && !span_is(code, "4979")) {
        gathering->location->doubtful = true;
        finding_warning(gathering->findings, "location.reference_system",
                        "A location is in the reference system \"%s\". It is shown as WGS 84, "
                        "latitude first, which may be wrong.",
                        EXCERPT(span_of(name)));
    }
    if (stated_axes)
        return text_equal(stated_axes, "3") ? 3 : 2;
    return span_is(code, "4979") || xml_is(element, "Prism") ? 3 : axes;
}

/* A ring must close, so the number of axes with which it does is the true one. */
static bool read_ring(struct gathering *gathering, struct span text, size_t axes)
{
    struct coordinates stated = coordinates_none(gathering->findings->arena);
    struct coordinates other = stated;
    bool reads = coordinates_read_list(&stated, text, axes);

    if (reads && ring_is_closed(&stated.positions)) {
        gathering->found = stated;
        return true;
    }

    bool reads_otherwise = coordinates_read_list(&other, text, axes == 2 ? 3 : 2);
    bool closes_otherwise = reads_otherwise && ring_is_closed(&other.positions);
    gathering->found = closes_otherwise ? other : stated;
    gathering->found.irregular = true;
    if (reads && reads_otherwise && !closes_otherwise &&
        other.positions.count != stated.positions.count) {
        gathering->location->doubtful = true;
        finding_warning(gathering->findings, "location.open_ring",
                        "A polygon is not closed, and could have two or three numbers to a corner. "
                        "It may be drawn in the wrong place.");
    }
    return reads || closes_otherwise;
}

static bool read_text(struct gathering *gathering, const struct xml_element *element, size_t axes)
{
    const char *decimal_mark = xml_attribute(element, "decimal");
    struct span text = xml_text(element);

    if (xml_is(element, "posList"))
        return read_ring(gathering, text, axes);
    if (xml_is(element, "pos"))
        return coordinates_read_one(&gathering->found, text);
    return (!decimal_mark || text_equal(decimal_mark, ".")) &&
           (coordinates_read_tuples(&gathering->found, text) ||
            coordinates_read_one(&gathering->found, text));
}

static bool gather(struct gathering *gathering, const struct xml_element *element, size_t axes)
{
    axes = read_reference_system(gathering, element, axes);
    if (!xml_is(element, "pos") && !xml_is(element, "posList") && !xml_is(element, "coordinates")) {
        XML_EACH_CHILD (child, element) {
            if (!xml_is(child, "interior") && !xml_is(child, "innerBoundaryIs") &&
                !gather(gathering, child, axes))
                return false;
        }
        return true;
    }

    /* Half a number is another place. */
    if (!element->cut_off && read_text(gathering, element, axes))
        return true;
    finding_error(
        gathering->findings, "location.coordinates",
        "The coordinates \"%s\" are unreadable or cut off, so that location is not shown.",
        EXCERPT(xml_text(element)));
    return false;
}

bool gml_read_shape(struct findings *findings, const struct xml_element *element,
                    struct location *location)
{
    const struct shape_rule *rule = rule_for(element);
    bool has_corners = rule->shape == SHAPE_POLYGON || rule->shape == SHAPE_PRISM;
    struct gathering gathering = {findings, location, coordinates_none(findings->arena)};

    if (!gather(&gathering, element, 2))
        return false;

    const struct coordinates found = gathering.found;
    if (has_corners ? element->cut_off : found.positions.count != 1) {
        finding_error(findings, "location.coordinates",
                      "A <%s> is cut off or lacks its one position, so it is not shown.",
                      rule->name);
        return false;
    }
    if (found.irregular)
        finding_note(
            findings, "location.notation",
            "A <%s> does not give its coordinates as RFC 5491 asks. Use decimal degrees with "
            "spaces "
            "between them, as many to a position as the reference system has, and close a ring.",
            rule->name);

    if (has_corners)
        location->outline = found.positions;
    else
        location->centre = found.positions.items[0];
    location->altitude = found.altitude;
    read_dimensions(findings, element, rule, location);
    return true;
}
