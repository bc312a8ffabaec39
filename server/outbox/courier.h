/*
 * Takes what is due in the outbox to its recipients: notices to plugins, calls to other centres,
 * and texts to senders. Runs on the event loop, except where it says otherwise.
 */
#pragma once

#include "intake/registry.h"
#include "routing/routing.h"
#include "store/store.h"

struct courier;

struct courier_setup {
    const struct routing *routing;
    struct store *store;
    struct registry *registry;
    int64_t alarm_after; /* a plugin's notice that has waited so long counts as stuck */
};

struct courier *courier_start(struct courier_setup setup);

/* Begins nothing more, and says whether all that it has to finish is finished. */
bool courier_drain(struct courier *courier);

/* After host_release(), which ends the deliveries. They are made again after the next start. */
void courier_free(struct courier *courier);

/* These from any thread. */
void courier_look_soon(struct courier *courier);
bool courier_has_stuck_notice(const struct courier *courier);
bool courier_has_failed_transfer(const struct courier *courier);
