/*
 * The notations in which GML and CAP write positions, latitude first. What could be read in two
 * ways, such as decimal commas, is not read at all.
 */
#pragma once

#include "formats/geometry.h"

/* Each reader adds to `positions`, and adds nothing if it returns false. */
struct coordinates {
    struct arena *arena;
    ring positions;
    double altitude; /* the first that was given, or NAN */
    bool irregular;  /* readable, but not in the notation that was due */
};

struct coordinates coordinates_none(struct arena *arena);

/* "44.85 -93.24", with an optional altitude. Also "44.85, -93.24" and "44:51:00N 93:14:24W". */
bool coordinates_read_one(struct coordinates *found, struct span text);

/* "44.85 -93.24 44.86 -93.24 ...", with `axes` numbers for each position. */
bool coordinates_read_list(struct coordinates *found, struct span text, size_t axes);

/* "44.85,-93.24 44.86,-93.24 ...", as in CAP and in GML 2. */
bool coordinates_read_tuples(struct coordinates *found, struct span text);
