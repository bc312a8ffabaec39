/* A location as the API shows it, with GeoJSON that is ready to draw. */
#include <math.h>

#include "formats/call_json.h"

static const char *const source_names[] = {"call_taker", "pidf", "cap", "registry"};
static const char *const holder_names[] = {"device", "tuple", "person", NULL};
static const char *const dimension_names[DIMENSION_COUNT] = {
    [RADIUS] = "radius_m",
    [SEMI_MAJOR] = "semi_major_m",
    [SEMI_MINOR] = "semi_minor_m",
    [VERTICAL] = "vertical_m",
    [ORIENTATION] = "orientation_deg",
    [INNER_RADIUS] = "inner_radius_m",
    [OUTER_RADIUS] = "outer_radius_m",
    [START_ANGLE] = "start_angle_deg",
    [OPENING_ANGLE] = "opening_angle_deg",
    [HEIGHT] = "height_m",
};

static json_t *position_json(struct position position)
{
    return json_append(json_append(json_array(), json_measure(position.lon)),
                       json_measure(position.lat));
}

static json_t *geometry_json(const struct location *location)
{
    if (!location_has_position(location))
        return json_null();
    if (location->outline.count == 0)
        return json_pack("{s:s, s:o}", "type", "Point", "coordinates",
                         position_json(location->centre));

    json_t *corners = json_array();
    for (size_t i = 0; i < location->outline.count; i++)
        corners = json_append(corners, position_json(location->outline.items[i]));
    return json_pack("{s:s, s:[o]}", "type", "Polygon", "coordinates", corners);
}

static json_t *dimensions_json(const struct location *location)
{
    json_t *object = json_object();

    for (int i = 0; i < DIMENSION_COUNT; i++) {
        if (!isnan(location->dimensions[i]))
            object = json_put(object, dimension_names[i], json_measure(location->dimensions[i]));
    }
    return object;
}

static json_t *usage_json(const struct usage_rules *usage)
{
    if (!usage->stated)
        return json_null();

    const struct member members[] = {
        {"retransmission_allowed", json_boolean(usage->retransmission_allowed)},
        {"retention_expiry", json_stated_time(usage->retention_expiry)},
        {"ruleset", json_text(usage->ruleset)},
        {"note", json_text(usage->note)},
    };
    return JSON_OBJECT_OF(members);
}

json_t *location_json(const struct location *location)
{
    const struct member members[] = {
        {"source", json_text(source_names[location->source])},
        {"shape", json_text(shape_name(location->shape))},
        {"doubtful", json_boolean(location->doubtful)},
        {"lat", json_measure(location->centre.lat)},
        {"lon", json_measure(location->centre.lon)},
        {"alt_m", json_measure(location->altitude)},
        {"radius_m", json_measure(location->dimensions[RADIUS])},
        {"uncertainty_m", json_measure(location->uncertainty)},
        {"dimensions", dimensions_json(location)},
        {"civic", location->civic.count ? pairs_object_json(&location->civic) : json_null()},
        {"address", json_text(location->address)},
        {"description", json_text(location->description)},
        {"holder", json_text(holder_names[location->holder])},
        {"method", json_text(location->method)},
        {"provided_by", json_text(location->provided_by)},
        {"time", json_stated_time(location->time)},
        {"confidence_percent", json_measure(location->confidence)},
        {"speed_mps", json_measure(location->speed)},
        {"heading_deg", json_measure(location->heading)},
        {"usage_rules", usage_json(&location->usage)},
        {"geometry", geometry_json(location)},
    };

    return JSON_OBJECT_OF(members);
}
