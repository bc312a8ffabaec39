/* A location as the API shows it, with GeoJSON that is ready to draw. */
#include <math.h>

#include "formats/call_json.h"
#include "formats/civic.h"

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

static void emit_position(struct emitter *out, const char *key, struct position position)
{
    emit_array(out, key);
    emit_measure(out, NULL, position.lon);
    emit_measure(out, NULL, position.lat);
    emit_array_end(out);
}

static void emit_rings(struct emitter *out, const ring *outline)
{
    emit_array(out, "coordinates");
    emit_array(out, NULL);
    for (size_t i = 0; i < outline->count; i++)
        emit_position(out, NULL, outline->items[i]);
    emit_array_end(out);
    emit_array_end(out);
}

static void emit_geometry(struct emitter *out, const struct location *location)
{
    if (!location_has_position(location)) {
        emit_null(out, "geometry");
        return;
    }
    emit_object(out, "geometry");
    emit_text(out, "type", location->outline.count ? "Polygon" : "Point");
    if (location->outline.count)
        emit_rings(out, &location->outline);
    else
        emit_position(out, "coordinates", location->centre);
    emit_object_end(out);
}

static void emit_dimensions(struct emitter *out, const struct location *location)
{
    emit_object(out, "dimensions");
    for (int i = 0; i < DIMENSION_COUNT; i++) {
        if (!isnan(location->dimensions[i]))
            emit_measure(out, dimension_names[i], location->dimensions[i]);
    }
    emit_object_end(out);
}

static void emit_usage(struct emitter *out, const struct usage_rules *usage)
{
    if (!usage->stated) {
        emit_null(out, "usage_rules");
        return;
    }
    emit_object(out, "usage_rules");
    emit_boolean(out, "retransmission_allowed", usage->retransmission_allowed);
    emit_stated_time(out, "retention_expiry", usage->retention_expiry);
    emit_text(out, "ruleset", usage->ruleset);
    emit_text(out, "note", usage->note);
    emit_object_end(out);
}

void emit_location(struct emitter *out, const struct location *location)
{
    emit_object(out, NULL);
    emit_text(out, "source", source_names[location->source]);
    emit_text(out, "shape", shape_name(location->shape));
    emit_boolean(out, "doubtful", location->doubtful);
    emit_measure(out, "lat", location->centre.lat);
    emit_measure(out, "lon", location->centre.lon);
    emit_measure(out, "alt_m", location->altitude);
    emit_measure(out, "radius_m", location->dimensions[RADIUS]);
    emit_measure(out, "uncertainty_m", location->uncertainty);
    emit_dimensions(out, location);
    emit_civic(out, &location->civic);
    emit_text(out, "address", location->address);
    emit_text(out, "description", location->description);
    emit_text(out, "holder", holder_names[location->holder]);
    emit_text(out, "method", location->method);
    emit_text(out, "provided_by", location->provided_by);
    emit_stated_time(out, "time", location->time);
    emit_measure(out, "confidence_percent", location->confidence);
    emit_measure(out, "speed_mps", location->speed);
    emit_measure(out, "heading_deg", location->heading);
    emit_usage(out, &location->usage);
    emit_geometry(out, location);
    emit_object_end(out);
}
