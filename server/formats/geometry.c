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

/* An angle as its sine and cosine. */
struct turn {
    double sin;
    double cos;
};

static struct turn turn_of(double radians)
{
    return (struct turn){sin(radians), cos(radians)};
}

static struct turn turn_sum(struct turn a, struct turn b)
{
    return (struct turn){a.sin * b.cos + a.cos * b.sin, a.cos * b.cos - a.sin * b.sin};
}

/* From a place at the latitude `lat` and the longitude `lon`, along a great circle. */
static struct position travel(struct turn lat, double lon, struct turn bearing, struct turn arc)
{
    double sine = lat.sin * arc.cos + lat.cos * arc.sin * bearing.cos;
    double east = atan2(bearing.sin * arc.sin * lat.cos, arc.cos - lat.sin * sine);

    return rounded(asin(fmin(fmax(sine, -1), 1)) / RADIANS, lon + east / RADIANS);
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
    const struct turn lat = turn_of(centre.lat * RADIANS);
    const struct turn axis = turn_of(orientation * RADIANS);
    const struct turn stride = turn_of(-2 * M_PI / STEPS_AROUND);
    struct turn angle = turn_of(0);
    ring outline = {0};

    for (int step = 0; step < STEPS_AROUND; step++, angle = turn_sum(angle, stride)) {
        double along = semi_major * angle.cos;
        double across = semi_minor * angle.sin;
        double reach = hypot(along, across);
        struct turn aside = reach > 0 ? (struct turn){across / reach, along / reach} : angle;

        LIST_ADD(arena, &outline,
                 travel(lat, centre.lon, turn_sum(axis, aside), turn_of(reach / EARTH_RADIUS)));
    }
    repeat_first(arena, &outline);
    return outline;
}

static struct position on_arc(struct position centre, double bearing, double radius)
{
    return travel(turn_of(centre.lat * RADIANS), centre.lon, turn_of(bearing * RADIANS),
                  turn_of(radius / EARTH_RADIUS));
}

ring ring_of_arc_band(struct arena *arena, struct position centre, double inner_radius,
                      double outer_radius, double start_angle, double opening_angle)
{
    double stride = opening_angle / STEPS_ALONG_ARC;
    ring outline = {0};

    for (int step = STEPS_ALONG_ARC; step >= 0; step--)
        LIST_ADD(arena, &outline, on_arc(centre, start_angle + step * stride, outer_radius));
    for (int step = 0; step <= (inner_radius > 0 ? STEPS_ALONG_ARC : 0); step++)
        LIST_ADD(arena, &outline, on_arc(centre, start_angle + step * stride, inner_radius));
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
