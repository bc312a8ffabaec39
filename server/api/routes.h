/* Every route, with the role that it needs and the way in which its handler runs. */
#pragma once

#include "api/exchange.h"

enum route_mode {
    AT_ONCE, /* on the server's thread, with no store and no sign-in */
    READS,   /* on a worker, in a transaction that reads */
    WRITES,  /* on the store's writer; the response is sent once the commit has synced */
    VISITS,  /* on a worker, with no transaction, so that it may wait for the event loop */
    HASHES,  /* the same on the password worker, and so one at a time */
    UPLOADS, /* the same, with a body that is CSV */
    TOILS,   /* with no transaction, on a worker for what takes long */
};

struct route {
    const char *method;
    const char *path; /* {name} stands for one segment */
    enum role role;
    enum route_mode mode;
    void (*handle)(struct exchange *exchange);
};

/* Sets the exchange's route and variables, or answers 404 or 405. */
bool route_find(struct exchange *exchange);
