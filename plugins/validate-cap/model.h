/* CAP 1.0, 1.1 and 1.2 as tables: which elements there are, in what order, and what they hold. */
#pragma once

#include "review.h"

enum type {
    TYPE_STRING,
    TYPE_ELEMENTS,
    TYPE_CHOICE,
    TYPE_TIME,
    TYPE_LANGUAGE,
    TYPE_INTEGER,
    TYPE_DECIMAL,
    TYPE_URI,
};

enum occurrence {
    ONCE,
    MAYBE,
    ONE_OR_MORE,
    ANY_NUMBER,
};

struct choice {
    const char *value;
    unsigned versions;
};

/* Each table ends with a NULL name or value. */
struct particle {
    const char *name;
    unsigned versions;
    enum occurrence occurrence;
    enum type type;
    const struct particle *children;
    const struct choice *choices;
};

enum { MOST_PARTICLES = 32 }; /* in one table */

extern const struct particle alert_particle;
