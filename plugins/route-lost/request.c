#include "request.h"

#include <libxml/entities.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define CIVIC_NAMESPACE "urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr"
#define IN_WGS_84 " xmlns:gml=\"http://www.opengis.net/gml\" srsName=\"urn:ogc:def:crs:EPSG::4326\""

/* Those of RFC 6848. */
static bool is_extension(const char *name)
{
    static const char *const names[] = {"PN", "MP", "STP", "HNP"};

    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (strcmp(name, names[i]) == 0)
            return true;
    }
    return false;
}

static void write_address(FILE *out, const struct psapd_place *place)
{
    fputs("<civicAddress xmlns=\"" CIVIC_NAMESPACE "\">", out);
    for (size_t i = 0; i < place->civic_count; i++) {
        const char *name = place->civic[i].name;
        xmlChar *value = xmlEncodeSpecialChars(NULL, (const xmlChar *)place->civic[i].value);

        if (value)
            fprintf(out, "<%s%s>%s</%s>", name,
                    is_extension(name) ? " xmlns=\"" CIVIC_NAMESPACE ":ext\"" : "", value, name);
        xmlFree(value);
    }
    fputs("</civicAddress>", out);
}

static void write_position(FILE *out, struct psapd_position position)
{
    fprintf(out, "<gml:pos>%.7f %.7f</gml:pos>", position.lat, remainder(position.lon, 360));
}

static void write_shape(FILE *out, const struct psapd_place *place)
{
    if (place->is_circle) {
        fputs("<gs:Circle xmlns:gs=\"http://www.opengis.net/pidflo/1.0\"" IN_WGS_84 ">", out);
        write_position(out, place->centre);
        fprintf(out, "<gs:radius uom=\"urn:ogc:def:uom:EPSG::9001\">%.2f</gs:radius></gs:Circle>",
                place->uncertainty);
    } else if (place->outline_count) {
        fputs("<gml:Polygon" IN_WGS_84 "><gml:exterior><gml:LinearRing>", out);
        for (size_t i = 0; i < place->outline_count; i++)
            write_position(out, place->outline[i]);
        fputs("</gml:LinearRing></gml:exterior></gml:Polygon>", out);
    } else {
        fputs("<gml:Point" IN_WGS_84 ">", out);
        write_position(out, place->centre);
        fputs("</gml:Point>", out);
    }
}

char *request_write(const struct psapd_place *place)
{
    char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);

    if (!out)
        return NULL;
    fprintf(out,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<findService xmlns=\"" LOST_NAMESPACE
            "\" recursive=\"true\" serviceBoundary=\"reference\" validateLocation=\"%s\">"
            "<location id=\"call\" profile=\"%s\">",
            place->wants_validation ? "true" : "false",
            place->civic_count ? "civic" : "geodetic-2d");
    if (place->civic_count)
        write_address(out, place);
    else
        write_shape(out, place);
    fprintf(out, "</location><service>%s</service></findService>\n", place->service);
    if (fclose(out) == 0)
        return text;
    free(text);
    return NULL;
}
