#include "formats/pidf_writer.h"

#include <math.h>

#include "base/clock.h"
#include "base/text.h"
#include "formats/civic.h"
#include "formats/xml_writer.h"

#define METRES "urn:ogc:def:uom:EPSG::9001"
#define DEGREES "urn:ogc:def:uom:EPSG::9102"

/* In the order that the schema has for every shape. */
static const struct {
    const char *name;
    const char *unit;
} measures[DIMENSION_COUNT] = {
    [RADIUS] = {"gs:radius", METRES},
    [SEMI_MAJOR] = {"gs:semiMajorAxis", METRES},
    [SEMI_MINOR] = {"gs:semiMinorAxis", METRES},
    [VERTICAL] = {"gs:verticalAxis", METRES},
    [ORIENTATION] = {"gs:orientation", DEGREES},
    [INNER_RADIUS] = {"gs:innerRadius", METRES},
    [OUTER_RADIUS] = {"gs:outerRadius", METRES},
    [START_ANGLE] = {"gs:startAngle", DEGREES},
    [OPENING_ANGLE] = {"gs:openingAngle", DEGREES},
    [HEIGHT] = {"gs:height", METRES},
};

static const struct {
    const char *name;
    bool has_altitude;
} shapes[] = {
    [SHAPE_POINT] = {"gml:Point", true},        [SHAPE_CIRCLE] = {"gs:Circle", false},
    [SHAPE_ELLIPSE] = {"gs:Ellipse", false},    [SHAPE_ARC_BAND] = {"gs:ArcBand", false},
    [SHAPE_POLYGON] = {"gml:Polygon", true},    [SHAPE_SPHERE] = {"gs:Sphere", true},
    [SHAPE_ELLIPSOID] = {"gs:Ellipsoid", true}, [SHAPE_PRISM] = {"gs:Prism", true},
};

static void add_position(struct xml_writer *xml, struct position position, double altitude)
{
    struct buffer text = {0};

    buffer_join(&text, " ", xml_number(xml->arena, position.lat));
    buffer_join(&text, " ", xml_number(xml->arena, remainder(position.lon, 360)));
    buffer_join(&text, " ", isnan(altitude) ? NULL : xml_number(xml->arena, altitude));
    xml_add_leaf(xml, "gml:pos", buffer_move(&text, xml->arena).data);
}

static void add_ring(struct xml_writer *xml, const ring *outline, double altitude)
{
    bool is_reversed = ring_is_clockwise(outline);

    xml_open(xml, "gml:exterior");
    xml_open(xml, "gml:LinearRing");
    for (size_t i = 0; i < outline->count; i++)
        add_position(xml, outline->items[is_reversed ? outline->count - 1 - i : i], altitude);
    xml_close(xml);
    xml_close(xml);
}

static void add_shape(struct xml_writer *xml, const struct location *location)
{
    double altitude = shapes[location->shape].has_altitude ? location->altitude : NAN;

    xml_open(xml, shapes[location->shape].name);
    xml_add_attribute(xml, "srsName",
                      isnan(altitude) ? "urn:ogc:def:crs:EPSG::4326"
                                      : "urn:ogc:def:crs:EPSG::4979");
    if (location->shape == SHAPE_PRISM) {
        xml_open(xml, "gs:base");
        xml_open(xml, "gml:Polygon");
        add_ring(xml, &location->outline, altitude);
        xml_close(xml);
        xml_close(xml);
    } else if (location->shape == SHAPE_POLYGON) {
        add_ring(xml, &location->outline, altitude);
    } else {
        add_position(xml, location->centre, altitude);
    }
    for (int i = 0; i < DIMENSION_COUNT; i++) {
        if (isnan(location->dimensions[i]) || location->shape == SHAPE_POINT ||
            location->shape == SHAPE_POLYGON)
            continue;
        xml_open(xml, measures[i].name);
        xml_add_attribute(xml, "uom", measures[i].unit);
        xml_add_text(xml, xml_number(xml->arena, location->dimensions[i]));
        xml_close(xml);
    }
    xml_close(xml);
}

/* An address that a person typed has no fields, and goes as "additional location information". */
static void add_address(struct xml_writer *xml, const struct location *location)
{
    pair_list fields = civic_in_order(xml->arena, &location->civic);

    if (fields.count == 0)
        LIST_ADD(xml->arena, &fields, ((struct pair){"LOC", location->address}));
    xml_open(xml, "civicAddress");
    xml_add_attribute(xml, "xmlns", CIVIC_NAMESPACE);
    for (size_t i = 0; i < fields.count; i++) {
        xml_open(xml, fields.items[i].name);
        if (civic_is_extension(fields.items[i].name))
            xml_add_attribute(xml, "xmlns", CIVIC_NAMESPACE ":ext");
        xml_add_text(xml, fields.items[i].value);
        xml_close(xml);
    }
    xml_close(xml);
}

static void add_usage_rules(struct xml_writer *xml, const struct usage_rules *usage)
{
    xml_open(xml, "gp:usage-rules");
    if (usage->stated)
        xml_add_leaf(xml, "gbp:retransmission-allowed",
                     usage->retransmission_allowed ? "true" : "false");
    if (usage->retention_expiry)
        xml_add_leaf(xml, "gbp:retention-expiry", time_format_short(usage->retention_expiry).text);
    xml_add_leaf(xml, "gbp:external-ruleset", usage->ruleset);
    xml_add_leaf(xml, "gbp:note-well", usage->note);
    xml_close(xml);
}

static void add_tuple(struct xml_writer *xml, const struct location *location, size_t number)
{
    xml_open(xml, "tuple");
    xml_add_attribute(xml, "id", arena_format(xml->arena, "location%zu", number));
    xml_open(xml, "status");
    xml_open(xml, "gp:geopriv");
    xml_open(xml, "gp:location-info");
    if (location_has_position(location))
        add_shape(xml, location);
    if (location->address)
        add_address(xml, location);
    xml_close(xml);
    add_usage_rules(xml, &location->usage);
    xml_add_leaf(xml, "gp:method", location->method);
    xml_close(xml);
    xml_close(xml);
    if (location->time)
        xml_add_leaf(xml, "timestamp", time_format_short(location->time).text);
    xml_close(xml);
}

struct span pidf_write(struct arena *arena, const char *entity, const location_list *locations)
{
    struct xml_writer xml = xml_begin(arena, "presence", "urn:ietf:params:xml:ns:pidf");

    xml_add_attribute(&xml, "xmlns:gp", "urn:ietf:params:xml:ns:pidf:geopriv10");
    xml_add_attribute(&xml, "xmlns:gbp", "urn:ietf:params:xml:ns:pidf:geopriv10:basicPolicy");
    xml_add_attribute(&xml, "xmlns:gml", "http://www.opengis.net/gml");
    xml_add_attribute(&xml, "xmlns:gs", "http://www.opengis.net/pidflo/1.0");
    xml_add_attribute(&xml, "entity", entity);
    for (size_t i = 0; i < locations->count; i++)
        add_tuple(&xml, &locations->items[i], i + 1);
    return xml_finish(&xml);
}
