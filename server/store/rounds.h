/*
 * Looks into the store for work that is due: twice a second, and whenever it is told to. One round
 * at a time runs `plan` on the event loop, `take` on the writer, and `begin` on the loop again once
 * that is committed. The arena of `take` lasts through `begin`.
 */
#pragma once

#include "store/store.h"

struct rounds {
    void (*plan)(void *context);
    void (*take)(struct txn *txn, struct arena *arena, void *context);
    bool (*begin)(void *context); /* true if there is a backlog */
    void *context;

    /* After a start or an outage, what is marked as under way may be nobody's work. */
    bool starts_afresh;
    bool is_stopping;

    struct store *store;
    struct loop *loop;
    struct timer *timer;
    struct arena *arena; /* NULL between rounds */
    struct store_trip trip;
    bool wants_another;
    unsigned outages; /* of the store, before the last round */
};

/* The first round comes with the first rounds_look_soon(), which any thread may call. */
bool rounds_init(struct rounds *rounds, struct store *store, struct loop *loop);
void rounds_look_soon(struct rounds *rounds);

/* Begins no more, and says whether the last has ended. Only then may they be released. */
bool rounds_drain(struct rounds *rounds);
void rounds_release(struct rounds *rounds);
