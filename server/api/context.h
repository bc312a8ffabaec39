/* What the files of this folder share. Set at start-up; any thread may read it. */
#pragma once

#include "api/api.h"
#include "api/crowd.h"
#include "api/map.h"
#include "api/visits.h"

struct api {
    struct arena *arena;
    struct api_setup setup;
    bool has_tls;
    struct assets *assets;
    struct map map;

    struct presence *presence;
    struct limiter *guesses_by_name;
    struct limiter *guesses_by_address;
    struct workers *workers;
    struct workers *password_workers;
    struct workers *chore_workers;
    struct crowd crowd;
    struct visits visits;
    struct streams *streams;
    struct upkeep *upkeep;
    struct following *following; /* of other nodes */
    size_t body_bytes;           /* of all requests, on the thread of `daemon` */
    struct MHD_Daemon *daemon;
    LIST_OF(struct door *) doors;
    _Atomic size_t answers_owed;
};
