/*
 * The stages in which plugins identify and then validate a call, each in the configured order and
 * under a deadline. One that fails or runs out of time becomes a finding, and the call goes on.
 * Runs on the event loop.
 */
#pragma once

#include "formats/call.h"
#include "host/host.h"

struct checks;

/* With `refuses_unknown`, a call that no identity check vouches for goes no further. */
struct checks *checks_new(struct host *host, int64_t timeout, bool refuses_unknown);

/* Only once every run has ended. */
void checks_free(struct checks *checks);

/* Checks all the calls of a request side by side. `done` may be called before this returns. */
void checks_run(struct checks *checks, struct call *first, void (*done)(void *context),
                void *context);

/* Ends the wait for every pending check, as if its deadline had passed. */
void checks_hurry(struct checks *checks);
