/*
 * What is known of a call's arrival and cannot be read from its bytes again: the request as its
 * transport gave it, and who was proved to have placed it. This JSON is stored.
 */
#pragma once

#include <jansson.h>

#include "formats/call.h"

json_t *arrival_json(const struct call *call);

/* The call as it was before decoding, or NULL. `proofs` gets the checks that named the caller. */
struct call *call_of_arrival(const json_t *arrival, struct span raw, identity_checks *proofs);
