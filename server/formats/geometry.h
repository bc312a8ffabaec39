/*
 * Places on the Earth, in WGS 84 degrees and metres. Distances are on a sphere, which is within
 * 0.6% of the truth: enough to draw a shape and to compare two. Bearings run clockwise from north.
 */
#pragma once

#include "base/arena.h"

struct position {
    double lat;
    double lon;
};

/* An outline whose last position repeats the first. Its longitudes run on past 180 degrees. */
typedef LIST_OF(struct position) ring;

bool position_is_on_earth(struct position position);
double position_distance(struct position a, struct position b); /* NAN if either is */

ring ring_of_ellipse(struct arena *arena, struct position centre, double semi_major,
                     double semi_minor, double orientation);
ring ring_of_arc_band(struct arena *arena, struct position centre, double inner_radius,
                      double outer_radius, double start_angle, double opening_angle);

/* Makes an outline of a sender's corners. False if there are fewer than three. */
bool ring_close(struct arena *arena, ring *corners);
bool ring_is_closed(const ring *corners);
bool ring_is_clockwise(const ring *outline);

struct position ring_centre(const ring *outline);

/* The distance from `centre` to the farthest corner. */
double ring_reach(const ring *outline, struct position centre);
