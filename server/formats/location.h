/* Where a call says that help is needed, from whatever source, and which statement is the best. */
#pragma once

#include "base/pair.h"
#include "formats/findings.h"
#include "formats/geometry.h"

/* Best first. */
enum location_source {
    LOCATION_FROM_CALL_TAKER,
    LOCATION_FROM_PIDF,
    LOCATION_FROM_CAP,
    LOCATION_FROM_REGISTRY,
};

/* What the location is said of, best first (RFC 5491 section 3, rule 8). */
enum location_holder {
    HOLDER_DEVICE,
    HOLDER_TUPLE,
    HOLDER_PERSON,
    HOLDER_NONE,
};

enum shape {
    SHAPE_POINT,
    SHAPE_CIRCLE,
    SHAPE_ELLIPSE,
    SHAPE_ARC_BAND,
    SHAPE_POLYGON,
    SHAPE_SPHERE,
    SHAPE_ELLIPSOID,
    SHAPE_PRISM,
    SHAPE_CIVIC,
};

/* The measures of RFC 5491's shapes, in metres and degrees. */
enum dimension {
    RADIUS,
    SEMI_MAJOR,
    SEMI_MINOR,
    VERTICAL,
    ORIENTATION,
    INNER_RADIUS,
    OUTER_RADIUS,
    START_ANGLE,
    OPENING_ANGLE,
    HEIGHT,
    DIMENSION_COUNT,
};

struct usage_rules {
    bool stated;
    bool retransmission_allowed;
    int64_t retention_expiry;
    const char *ruleset;
    const char *note;
};

/* An unknown number is NAN, an unknown time 0 and an unknown text NULL. */
struct location {
    enum location_source source;
    enum location_holder holder;
    size_t document; /* counts a call's PIDF-LOs, those that Geolocation names first */
    bool doubtful;   /* a finding says why */

    enum shape shape;
    struct position centre;
    double altitude;
    double dimensions[DIMENSION_COUNT];
    ring outline;       /* empty for a point or an address */
    double uncertainty; /* from the centre to the farthest edge */

    pair_list civic;
    const char *address;     /* `civic` on one line */
    const char *description; /* the name of a CAP area */

    const char *method;
    const char *provided_by;
    int64_t time;
    double confidence; /* percent */
    double speed;      /* metres a second */
    double heading;
    struct usage_rules usage;
};

typedef LIST_OF(struct location) location_list;

const char *shape_name(enum shape shape);

struct location location_blank(enum location_source source);
struct location location_of_address(struct arena *arena, enum location_source source,
                                    pair_list civic);
bool location_has_position(const struct location *location);

/* Whether a proxy made it up, to route a call that had none (RFC 6881, SP-23). */
bool location_is_default(const struct location *location);

/*
 * Checks the shape that a reader has filled in, derives its outline, centre and uncertainty, and
 * adds it. One that is nowhere on Earth becomes a finding instead: it is never guessed at.
 */
bool location_add(location_list *locations, struct findings *findings, struct location location);

/* Puts the best first, and warns if they disagree. docs/calls.md states the rule. */
void locations_rank(location_list *locations, struct findings *findings);

/* The circle that encloses a shape. */
struct location location_enclosed(struct arena *arena, struct location location);
