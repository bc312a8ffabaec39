#include "formats/geometry.h"

#include <math.h>

#define EARTH_RADIUS 6371008.8
#define RADIANS (M_PI / 180)

enum { STEPS_AROUND = 32, STEPS_ALONG_ARC = 16 };

bool position_is_on_earth(struct position position)
{
    return fabs(position.lat) <= 90 && fabs(position.lon) <= 180;
}

static double haversine(double degrees)
{
    double half = sin(degrees * RADIANS / 2);

    return half * half;
}

double position_distance(struct position a, struct position b)
{
    double narrowing = cos(a.lat * RADIANS) * cos(b.lat * RADIANS);
    double spread = haversine(b.lat - a.lat) + narrowing * haversine(b.lon - a.lon);

    return 2 * EARTH_RADIUS * asin(sqrt(spread > 1 ? 1 : fabs(spread)));
}

/* To about a centimetre, since further digits of a computed position would say nothing. */
static struct position rounded(double lat, double lon)
{
    return (struct position){round(lat * 1e7) / 1e7, round(lon * 1e7) / 1e7};
}

static struct position travel(struct position from, double bearing, double distance)
{
    double arc = distance / EARTH_RADIUS;
    double lat = from.lat * RADIANS;
    double sine = sin(lat) * cos(arc) + cos(lat) * sin(arc) * cos(bearing * RADIANS);
    double east = atan2(sin(bearing * RADIANS) * sin(arc) * cos(lat), cos(arc) - sin(lat) * sine);

    return rounded(asin(fmin(fmax(sine, -1), 1)) / RADIANS, from.lon + east / RADIANS);
}

bool ring_is_closed(const ring *corners)
{
    if (corners->count < 2)
        return false;

    struct position first = corners->items[0];
    struct position last = corners->items[corners->count - 1];
    return first.lat == last.lat && first.lon == last.lon;
}

static void repeat_first(struct arena *arena, ring *outline)
{
    if (outline->count && !ring_is_closed(outline))
        LIST_ADD(arena, outline, outline->items[0]);
}

/* Outlines run counter-clockwise, as RFC 7946 asks. */
ring ring_of_ellipse(struct arena *arena, struct position centre, double semi_major,
                     double semi_minor, double orientation)
{
    ring outline = {0};

    for (int step = 0; step < STEPS_AROUND; step++) {
        double angle = -2 * M_PI * step / STEPS_AROUND;
        double along = semi_major * cos(angle);
        double across = semi_minor * sin(angle);
        double bearing = orientation + atan2(across, along) / RADIANS;

        LIST_ADD(arena, &outline, travel(centre, bearing, hypot(along, across)));
    }
    repeat_first(arena, &outline);
    return outline;
}

ring ring_of_arc_band(struct arena *arena, struct position centre, double inner_radius,
                      double outer_radius, double start_angle, double opening_angle)
{
    double stride = opening_angle / STEPS_ALONG_ARC;
    ring outline = {0};

    for (int step = STEPS_ALONG_ARC; step >= 0; step--)
        LIST_ADD(arena, &outline, travel(centre, start_angle + step * stride, outer_radius));
    for (int step = 0; step <= (inner_radius > 0 ? STEPS_ALONG_ARC : 0); step++)
        LIST_ADD(arena, &outline, travel(centre, start_angle + step * stride, inner_radius));
    repeat_first(arena, &outline);
    return outline;
}

bool ring_close(struct arena *arena, ring *corners)
{
    repeat_first(arena, corners);

    /* An edge takes the short way round. One from -180 to 180 means the whole way. */
    double turns = 0;
    for (size_t i = 1; i < corners->count; i++) {
        double step = corners->items[i].lon + turns - corners->items[i - 1].lon;

        if (fabs(step) > 180 && fabs(step) < 360)
            turns -= copysign(360, step);
        corners->items[i].lon += turns;
    }
    repeat_first(arena, corners);
    return corners->count >= 4;
}

/* The centre of the area, or the mean of the corners if they enclose none. */
struct position ring_centre(const ring *outline)
{
    struct position origin = outline->items[0];
    struct position weighted = {0};
    struct position sum = {0};
    size_t edges = outline->count - 1;
    double area = 0;
    double swept = 0;

    for (size_t i = 0; i < edges; i++) {
        struct position a = {outline->items[i].lat - origin.lat,
                             outline->items[i].lon - origin.lon};
        struct position b = {outline->items[i + 1].lat - origin.lat,
                             outline->items[i + 1].lon - origin.lon};
        double cross = a.lon * b.lat - b.lon * a.lat;

        area += cross;
        swept += fabs(cross);
        weighted.lat += (a.lat + b.lat) * cross;
        weighted.lon += (a.lon + b.lon) * cross;
        sum.lat += a.lat;
        sum.lon += a.lon;
    }

    /* The halves of an outline that crosses itself cancel, and would throw the centre far off. */
    bool has_area = fabs(area) > 1e-14 && fabs(area) > swept / 4;
    double lat = has_area ? weighted.lat / (3 * area) : sum.lat / (double)edges;
    double lon = has_area ? weighted.lon / (3 * area) : sum.lon / (double)edges;
    return rounded(origin.lat + lat, remainder(origin.lon + lon, 360));
}

double ring_reach(const ring *outline, struct position centre)
{
    double reach = 0;

    for (size_t i = 0; i < outline->count; i++)
        reach = fmax(reach, position_distance(centre, outline->items[i]));
    return round(reach * 10) / 10;
}

bool ring_is_clockwise(const ring *outline)
{
    double sum = 0;

    for (size_t i = 1; i < outline->count; i++) {
        struct position a = outline->items[i - 1];
        struct position b = outline->items[i];

        sum += (b.lon - a.lon) * (b.lat + a.lat);
    }
    return sum > 0;
}
