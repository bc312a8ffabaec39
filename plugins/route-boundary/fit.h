/* Which districts a place lies in. */
#pragma once

#include "districts.h"

enum { MOST_FITS = 4 };

struct fit {
    const struct district *district;
    double share; /* of a shape, up to 1; or how many fields of an address its rule names */
};

/* Best first: the larger share, and then the smaller district. */
struct fits {
    struct fit items[MOST_FITS];
    size_t count;
};

struct fits fits_find(const struct districts *districts, const struct psapd_place *place);
