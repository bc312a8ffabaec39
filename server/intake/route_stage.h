/*
 * The stage between checking and storing. A proxy forwards the request, and a centre looks whether
 * the call is of its own district. Runs on the event loop.
 */
#pragma once

#include "routing/routing.h"

/* `done` may be called before this returns. A call that is read again is not forwarded again. */
void route_stage_run(const struct routing *routing, struct call *first, void (*done)(void *context),
                     void *context);
