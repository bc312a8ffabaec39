/* A rate limit that allows one second's worth at once. A zeroed one has its whole allowance. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct pace {
    double rested; /* when the whole allowance is back, in milliseconds */
};

static inline bool pace_is_rested(struct pace pace, int64_t now)
{
    return pace.rested <= (double)now;
}

static inline bool pace_take(struct pace *pace, int64_t per_second, int64_t now)
{
    double start = pace_is_rested(*pace, now) ? (double)now : pace->rested;
    double rested = start + 1000.0 / (double)per_second;

    if (rested > (double)now + 1000.001)
        return false;
    pace->rested = rested;
    return true;
}
