/* What an event stream is sent next: events, a reset or a heartbeat. For streams.c alone. */
#pragma once

#include "api/exchange.h"
#include "base/clock.h"

#define HEARTBEAT_INTERVAL (2 * SECOND)

struct subscriber {
    enum credential_kind kind;
    struct secret_hash secret_hash;
    int64_t after; /* the last event that it was given */
    int64_t heartbeat_due;
    struct buffer output;
    bool ended; /* once the output is sent */
};

struct subscriber subscriber_begin(const struct exchange *exchange);

/* One view of the store, for one round over the subscribers. Most want the same next events. */
struct feed {
    struct api *api;
    struct txn *txn;
    int64_t newest;
    int64_t now;

    int64_t batch_after;
    int64_t batch_last;
    struct buffer batch;
};

struct feed feed_begin(struct api *api);
void feed_end(struct feed *feed);

/* Returns whether the subscriber now has output, or has ended. */
bool feed_fill(struct feed *feed, struct subscriber *subscriber);
