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

/* Returns the number of axes. */
static size_t check_reference_system(struct findings *findings, const struct xml_element *element,
                                     struct location *location)
{
    const char *name = xml_attribute(element, "srsName");
    struct span code = last_segment(name);

    if (code.size && !span_is(code, "4326") && !span_is(code, "4979")) {
        location->doubtful = true;
        finding_warning(findings, "location.reference_system",
                        "A location is in the reference system \"%s\". It is shown as WGS 84, "
                        "latitude first, which may be wrong.",
                        EXCERPT(span_of(name)));
    }
    return span_is(code, "4979") || xml_is(element, "Prism") ? 3 : 2;
}

static bool holds_coordinates(const struct xml_element *element)
{
    return xml_is(element, "pos") || xml_is(element, "posList") || xml_is(element, "coordinates");
}

static bool read_coordinates(struct findings *findings, const struct xml_element *element,
                             size_t axes, struct coordinates *found)
{
    const char *stated_axes = xml_attribute(element, "srsDimension");
    struct span text = xml_text(element);
    bool read;

    if (xml_is(element, "posList"))
        read = coordinates_read_list(found, text, text_equal(stated_axes, "3") ? 3 : axes);
    else if (xml_is(element, "pos"))
        read = coordinates_read_one(found, text);
    else
        read = coordinates_read_tuples(found, text) || coordinates_read_one(found, text);

    /* Half a number is another place. */
    if (read && !element->cut_off)
        return true;
    finding_error(
        findings, "location.coordinates",
        "The coordinates \"%s\" are unreadable or cut off, so that location is not shown.",
        EXCERPT(text));
    return false;
}

static bool gather_coordinates(struct findings *findings, const struct xml_element *parent,
                               size_t axes, struct coordinates *found)
{
    XML_EACH_CHILD (child, parent) {
        if (xml_is(child, "interior") || xml_is(child, "innerBoundaryIs"))
            continue;
        if (!(holds_coordinates(child) ? read_coordinates : gather_coordinates)(findings, child,
                                                                                axes, found))
            return false;
    }
    return true;
}

bool gml_read_shape(struct findings *findings, const struct xml_element *element,
                    struct location *location)
{
    const struct shape_rule *rule = rule_for(element);
    bool has_corners = rule->shape == SHAPE_POLYGON || rule->shape == SHAPE_PRISM;
    struct coordinates found = coordinates_none(findings->arena);
    size_t axes = check_reference_system(findings, element, location);

    if (!gather_coordinates(findings, element, axes, &found))
        return false;
    if (has_corners ? element->cut_off : found.positions.count != 1) {
        finding_error(findings, "location.coordinates",
                      "A <%s> is cut off or lacks its one position, so it is not shown.",
                      rule->name);
        return false;
    }
    if (found.irregular)
        finding_note(findings, "location.notation",
                     "A <%s> does not give its coordinates as RFC 5491 asks. Use <gml:pos> with "
                     "decimal degrees and a space between them.",
                     rule->name);

    if (has_corners)
        location->outline = found.positions;
    else
        location->centre = found.positions.items[0];
    location->altitude = found.altitude;
    read_dimensions(findings, element, rule, location);
    return true;
}
