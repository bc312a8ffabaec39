/* What the courier and the kinds of recipient know of each other. All on the event loop. */
#pragma once

#include "outbox/courier.h"
#include "store/outbox.h"

/* One attempt. It lives in its own arena, until it is settled. */
struct delivery {
    const struct courier_setup *setup;
    struct recipient *recipient;
    struct arena *arena;
    struct notice notice;
    void *state; /* zeroed, of the kind's `state_size` */

    struct store_trip trip;
    void (*after_trip)(struct delivery *delivery, bool stored);
};

struct recipient_kind {
    size_t most_under_way;
    int doublings;   /* of the pause after a failure, which is a second at first */
    bool is_awaited; /* by a server that stops, because a second delivery would do harm */
    size_t state_size;

    /* Leads to one call of delivery_end(), at the latest in host_release(). */
    void (*deliver)(struct delivery *delivery);
    void (*settle)(struct txn *txn, const struct delivery *delivery); /* on the writer thread */
    void (*release)(struct delivery *delivery);                       /* optional */
};

struct recipient {
    const struct recipient_kind *kind;
    const char *name;
    struct plugin *plugin; /* of a notifier */
    bool is_failing;       /* for the kind to use */

    struct courier *courier;
    size_t under_way;
    size_t room; /* these two are of the current round */
    notice_list due;
};

extern const struct recipient_kind to_notifier, to_centre, to_sender;

/* With a `failure`, the notice gets that, one more attempt and the time of the next. */
void delivery_end(struct delivery *delivery, const char *failure);

/* Runs `work` on the writer thread, with the delivery as its context, and then `done`. */
void delivery_visit_store(struct delivery *delivery, void (*work)(struct txn *txn, void *context),
                          void (*done)(struct delivery *delivery, bool stored));
