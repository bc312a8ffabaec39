/*
 * Takes notices from the outbox to the plugins that they are for, and tries each again, ever less
 * often, until it is delivered. Runs on the event loop, except where it says otherwise.
 */
#pragma once

#include "host/host.h"
#include "store/store.h"

struct courier;

/* A notice that has waited for `alarm_after` counts as stuck. */
struct courier *courier_start(struct host *host, struct store *store, int64_t alarm_after);

/* Begins nothing more, and says whether all that it had begun to store is stored. */
bool courier_drain(struct courier *courier);

/* After host_release(), which ends the deliveries. They are made again after the next start. */
void courier_free(struct courier *courier);

/* These from any thread. */
void courier_look_soon(struct courier *courier);
bool courier_is_stuck(const struct courier *courier);
