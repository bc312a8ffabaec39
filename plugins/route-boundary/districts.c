#include "districts.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

const char *one_of(const json_t *values, size_t index)
{
    return json_string_value(json_is_array(values) ? json_array_get(values, index)
                             : index == 0          ? values
                                                   : NULL);
}

static bool all_begin(const json_t *values, const char *prefix)
{
    size_t count = 0;

    while (one_of(values, count) && bytes_begin_any_case(bytes_of(one_of(values, count)), prefix))
        count++;
    return count > 0 && count >= json_array_size(values);
}

/* GIS programs write null for an empty cell. */
static json_t *member(const json_t *object, const char *key)
{
    json_t *value = json_object_get(object, key);

    return json_is_null(value) ? NULL : value;
}

/* Drops altitudes, which GEOS refuses. False if a position is not in degrees. */
static bool flatten(json_t *coordinates)
{
    const json_t *first = json_array_get(coordinates, 0);

    if (json_is_number(first)) {
        while (json_array_size(coordinates) > 2)
            json_array_remove(coordinates, 2);
        return fabs(json_number_value(first)) <= 360 &&
               fabs(json_number_value(json_array_get(coordinates, 1))) <= 90;
    }
    for (size_t i = 0; i < json_array_size(coordinates); i++) {
        if (!flatten(json_array_get(coordinates, i)))
            return false;
    }
    return true;
}

/* These return what is wrong, or NULL. */
static const char *read_area(struct district *district, GEOSContextHandle_t geos, json_t *geometry)
{
    bytes type = bytes_of(json_string_value(member(geometry, "type")));

    if (!bytes_are(type, "Polygon") && !bytes_are(type, "MultiPolygon"))
        return "must be a Polygon or a MultiPolygon";
    if (!flatten(member(geometry, "coordinates")))
        return "is not in degrees; export it as WGS 84 (EPSG:4326), longitude first";

    GEOSGeoJSONReader *reader = GEOSGeoJSONReader_create_r(geos);
    char *text = json_dumps(geometry, JSON_COMPACT);
    GEOSGeometry *drawn =
        reader && text ? GEOSGeoJSONReader_readGeometry_r(geos, reader, text) : NULL;

    /* Borders that were drawn by hand cross themselves here and there. */
    district->area = drawn ? GEOSMakeValid_r(geos, drawn) : NULL;
    district->prepared = district->area ? GEOSPrepare_r(geos, district->area) : NULL;
    GEOSGeom_destroy_r(geos, drawn);
    GEOSGeoJSONReader_destroy_r(geos, reader);
    free(text);
    if (district->prepared && GEOSArea_r(geos, district->area, &district->size) &&
        district->size > 0)
        return NULL;
    return "encloses no area; each ring must end where it begins";
}

static bool is_rule(json_t *civic)
{
    for (void *at = json_object_iter(civic); at; at = json_object_iter_next(civic, at)) {
        if (!all_begin(json_object_iter_value(at), ""))
            return false;
    }
    return json_object_size(civic) > 0;
}

static const char *read_district(struct district *district, GEOSContextHandle_t geos,
                                 const json_t *feature)
{
    const json_t *properties = member(feature, "properties");
    json_t *geometry = member(feature, "geometry");

    district->name = json_string_value(member(properties, "name"));
    district->uris = member(properties, "uri");
    district->services = member(properties, "service");
    district->civic = member(properties, "civic");
    if (!all_begin(district->uris, "sip"))
        return "needs the property \"uri\": a SIP URI, or an array of them";
    if (district->services && !all_begin(district->services, "urn:service:"))
        return "has a \"service\" that is no URN such as urn:service:sos.fire";
    if (district->civic && !is_rule(district->civic))
        return "has a \"civic\" that is not like {\"country\": \"US\", \"A3\": \"Leonia\"}";
    if (!geometry && !district->civic)
        return "needs a geometry or the property \"civic\"";
    return geometry ? read_area(district, geos, geometry) : NULL;
}

static json_t *load(const struct psapd_host *host, psapd_plugin *self, const char *path)
{
    FILE *file = fopen(path, "re");
    char front[3];
    json_error_t error;

    if (!file) {
        host->fail(self, "cannot read %s: %s", path, strerror(errno));
        return NULL;
    }
    if (fread(front, 1, sizeof front, file) != sizeof front ||
        memcmp(front, "\xEF\xBB\xBF", sizeof front) != 0)
        fseek(file, 0, SEEK_SET);

    json_t *json = json_loadf(file, 0, &error);
    fclose(file);
    if (!json)
        host->fail(self, "%s:%d: %s", path, error.line, error.text);
    return json;
}

struct districts *districts_read(const struct psapd_host *host, psapd_plugin *self)
{
    const char *path = host->option(self, "file");
    json_t *file = load(host, self, path);
    const json_t *features = json_object_get(file, "features");
    size_t count = json_array_size(features);
    struct districts *districts =
        count ? calloc(1, sizeof *districts + count * sizeof *districts->items) : NULL;

    if (!districts) {
        if (file)
            host->fail(self, "%s must be a GeoJSON FeatureCollection with a feature", path);
        json_decref(file);
        return NULL;
    }
    *districts = (struct districts){GEOS_init_r(), file, count};
    for (size_t i = 0; i < count; i++) {
        const char *fault =
            read_district(&districts->items[i], districts->geos, json_array_get(features, i));

        if (fault) {
            host->fail(self, "%s: feature %zu %s", path, i + 1, fault);
            districts_free(districts);
            return NULL;
        }
    }
    return districts;
}

void districts_free(struct districts *districts)
{
    if (!districts)
        return;
    for (size_t i = 0; i < districts->count; i++) {
        GEOSPreparedGeom_destroy_r(districts->geos, districts->items[i].prepared);
        GEOSGeom_destroy_r(districts->geos, districts->items[i].area);
    }
    GEOS_finish_r(districts->geos);
    json_decref(districts->file);
    free(districts);
}
