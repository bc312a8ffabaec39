/* The first stage: reads a call's body, headers and fetched documents into its fields, and proposes
 * its answer. */
#pragma once

#include "formats/call.h"
#include "intake/registry.h"

/* A request with several alerts gains a call for each of the later ones, chained by `next`. */
void call_decode(struct call *call, struct registry *registry);
