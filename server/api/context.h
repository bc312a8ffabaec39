/* What the files of this folder share. Set at start-up; any thread may read it. */
#pragma once

#include "api/api.h"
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
    struct visits visits;
    struct streams *streams;
    struct upkeep *upkeep;
    LIST_OF(struct MHD_Daemon *) daemons;
    _Atomic size_t answers_owed;
};
