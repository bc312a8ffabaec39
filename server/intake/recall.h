/*
 * A stored call as a struct again, to be looked at or passed on; nothing is stored. It takes three
 * steps, so that only the transport's part is on the event loop.
 */
#pragma once

#include "host/host.h"
#include "intake/registry.h"
#include "store/revisions.h"

/* A zeroed one may be released. */
struct recall {
    struct call *call; /* the result, or NULL */

    struct stored_request request;
    json_t *stored;  /* the call as the API shows it */
    size_t position; /* among the calls of its request */
    struct span raw;
};

/* On any thread. `arena` must last until the recall is released. */
void recall_load(struct recall *recall, struct txn *txn, struct arena *arena,
                 const struct call_summary *summary);

/* On the event loop. */
void recall_parse(struct recall *recall, struct host *host);

/* On any thread. The call is NULL if no transport that is loaded can read its request. */
void recall_decode(struct recall *recall, struct registry *registry);

void recall_release(struct recall *recall);
