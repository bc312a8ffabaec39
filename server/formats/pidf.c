#include "formats/pidf.h"

#include <math.h>

#include "base/clock.h"
#include "base/text.h"
#include "formats/civic.h"
#include "formats/gml.h"

struct reader {
    struct findings *findings;
    location_list *locations;
    element_list *providers;
};

bool pidf_recognise(const struct xml_element *root)
{
    return xml_is(root, "presence") || xml_is(root, "locationResponse") || xml_is(root, "geopriv");
}

static int64_t read_time(struct findings *findings, const struct xml_element *element)
{
    int64_t time = 0;

    if (xml_text(element).size && time_parse(xml_text(element), &time) == TIME_UNREADABLE)
        finding_note(findings, "location.time",
                     "A location's <%s>, \"%s\", is not a time. Write it as in "
                     "2026-12-21T04:00:00Z.",
                     element->name, EXCERPT(xml_text(element)));
    return time;
}

/* The first number of the element's text, if it lies in the range. */
static double read_quantity(const struct xml_element *element, double lowest, double highest)
{
    struct span text = xml_text(element);
    double value;

    if (!span_to_number(span_take_word(&text), &value) || element->cut_off)
        return NAN;
    return value >= lowest && value <= highest ? value : NAN;
}

/* RFC 5962 has metres a second and no unit, but some senders name one. */
static double read_speed(const struct xml_element *element)
{
    const char *unit = xml_attribute(element, "uom");
    double speed = read_quantity(element, 0, INFINITY);

    if (!unit || text_same(unit, "m/s") || span_ends_with(span_of(unit), ":1026"))
        return speed;
    if (text_same(unit, "km/h"))
        return speed / 3.6;
    return text_same(unit, "mph") ? speed * 0.44704 : NAN;
}

static struct usage_rules read_usage_rules(struct findings *findings,
                                           const struct xml_element *rules)
{
    struct span allowed = xml_text(xml_child(rules, "retransmission-allowed"));

    return (struct usage_rules){
        .stated = rules && rules->child,
        .retransmission_allowed =
            span_is(allowed, "true") || span_is(allowed, "yes") || span_is(allowed, "1"),
        .retention_expiry = read_time(findings, xml_child(rules, "retention-expiry")),
        .ruleset = xml_label(findings->arena, xml_child(rules, "external-ruleset")),
        .note = xml_label(findings->arena, xml_child(rules, "note-well")),
    };
}

static void read_provider(struct reader *reader, const struct xml_element *provider,
                          struct location *common)
{
    const struct xml_element *name = xml_find(provider, "DataProviderString");
    bool has_blocks = xml_find(provider, "EmergencyCallDataValue") ||
                      xml_find(provider, "EmergencyCallDataReference");

    common->provided_by = xml_label(reader->findings->arena, name || has_blocks ? name : provider);
    if (provider)
        LIST_ADD(reader->findings->arena, reader->providers, provider);
}

static void add_address(struct reader *reader, const struct xml_element *element,
                        struct location location)
{
    location.shape = SHAPE_CIVIC;
    location.civic = civic_read(reader->findings->arena, element);
    location.address = civic_line(reader->findings->arena, &location.civic);
    if (location.civic.count)
        location_add(reader->locations, reader->findings, location);
}

static void add_places(struct reader *reader, const struct xml_element *parent,
                       const struct location *common)
{
    XML_EACH_CHILD (child, parent) {
        struct location location = *common;

        if (xml_is(child, "civicAddress"))
            add_address(reader, child, location);
        else if (xml_is(child, "relative-location")) /* RFC 7035: offsets, not coordinates */
            continue;
        else if (!gml_is_shape(child))
            add_places(reader, child, common);
        else if (gml_read_shape(reader->findings, child, &location))
            location_add(reader->locations, reader->findings, location);
    }
}

/* A shape and an address in one <location-info> describe one place (RFC 5491 section 3). */
static void join_compound(location_list *locations, size_t first)
{
    struct location *shape = NULL;
    const struct location *address = NULL;

    for (size_t i = locations->count; i-- > first;) {
        if (location_has_position(&locations->items[i]))
            shape = &locations->items[i];
        else
            address = &locations->items[i];
    }
    if (shape && address) {
        shape->civic = address->civic;
        shape->address = address->address;
    }
}

static void read_location_info(struct reader *reader, const struct xml_element *info,
                               struct location common)
{
    const struct xml_element *dynamic = xml_child(info, "Dynamic");
    size_t first = reader->locations->count;

    common.confidence = read_quantity(xml_find(info, "confidence"), 0, 100);
    common.speed = read_speed(xml_child(dynamic, "speed"));
    common.heading = fmod(read_quantity(xml_child(dynamic, "heading"), -360, 360) + 360, 360);
    add_places(reader, info, &common);
    join_compound(reader->locations, first);
}

static enum location_holder holder_of(const struct xml_element *element)
{
    if (xml_is(element, "device"))
        return HOLDER_DEVICE;
    if (xml_is(element, "tuple"))
        return HOLDER_TUPLE;
    return xml_is(element, "person") ? HOLDER_PERSON : HOLDER_NONE;
}

/* `common` carries what the enclosing elements say about every location within them. */
static void read_element(struct reader *reader, const struct xml_element *element,
                         struct location common)
{
    struct findings *findings = reader->findings;

    if (xml_is(element, "location-info")) {
        read_location_info(reader, element, common);
        return;
    }
    if (holder_of(element) != HOLDER_NONE) {
        common.holder = holder_of(element);
        common.time = read_time(findings, xml_child(element, "timestamp"));
    }
    if (xml_is(element, "geopriv")) {
        common.method = xml_label(findings->arena, xml_child(element, "method"));
        common.usage = read_usage_rules(findings, xml_child(element, "usage-rules"));
        read_provider(reader, xml_child(element, "provided-by"), &common);
    }
    XML_EACH_CHILD (child, element) {
        if (!xml_is(child, "provided-by"))
            read_element(reader, child, common);
    }
}

void pidf_read(struct findings *findings, const struct xml_element *root, size_t document,
               location_list *locations, element_list *providers)
{
    struct reader reader = {findings, locations, providers};
    struct location common = location_blank(LOCATION_FROM_PIDF);

    common.document = document;
    if (xml_find(root, "location-info"))
        read_element(&reader, root, common);
    else
        add_places(&reader, root, &common);
}
