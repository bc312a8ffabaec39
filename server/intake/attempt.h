/* One try at a document: asks for it, judges what comes, and says whether to try again. */
#pragma once

#include "base/errand.h"
#include "intake/fetching.h"

struct attempt {
    struct arena *arena;
    struct fetching *fetching;
    struct fetch fetch; /* once it has ended, with the outcome */
    bool has_ended;
    bool is_last;
    bool asks_by_held;
    struct errand errand;

    /* Its owner's. `done` may be NULL, and is called from the event loop. */
    void (*done)(struct attempt *attempt);
    void *owner;
    struct fetch_id id;
    struct store_trip trip;
};

/* It never ends before this returns. NULL if memory is short. */
struct attempt *attempt_begin(struct fetching *fetching, const struct fetch *fetch);

/* Only once it has ended. */
void attempt_free(struct attempt *attempt);
