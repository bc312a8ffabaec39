/*
 * Gets a call to someone who answers for it: each route in turn, and then the default. It ends
 * early enough for a sender that waits 32 s to be answered. Runs on the event loop.
 */
#pragma once

#include "host/placing.h"
#include "routing/routing.h"
#include "routing/search.h"

struct tried_hop {
    struct route route;
    struct outcome outcome;
};

/* Its owner fills in the first group. */
struct forwarding {
    const struct routing *routing;
    struct arena *arena;
    struct parcel parcel;
    const char *target;
    const char *from;
    const char *peer;               /* of a request that is relayed, or NULL */
    const char *first_target;       /* as its sender wrote it; with one, History-Info is added */
    const char *first_uri;          /* to try before any route, or NULL */
    const location_list *locations; /* to route by; with NULL, only `first_uri` is tried */
    int64_t time_spent;
    void (*done)(void *context);
    void *context;

    LIST_OF(struct tried_hop) hops;
    const struct tried_hop *final; /* whose answer stands, or NULL if every one failed */

    struct route_search search;
    size_t routes_taken;
    bool is_search_over;
    int64_t deadline;
    struct route route;
    struct placing placing;
};

/* `done` may be called before this returns. */
void forwarding_begin(struct forwarding *forwarding);

/* Why the call was not taken. */
const char *forwarding_failure(const struct forwarding *forwarding);
