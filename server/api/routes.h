/* Every route, with the role that it needs and the way in which its handler runs. */
#pragma once

#include "api/exchange.h"

enum route_mode {
    AT_ONCE, /* on the server's thread, with no store and no sign-in */
    READS,   /* on a worker, in a transaction that reads */
    WRITES,  /* on the store's writer; the response is sent once the commit has synced */
    HASHES,  /* on the password worker, with no transaction */
    UPLOADS, /* the same, with a body that is CSV */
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
