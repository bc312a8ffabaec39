/*
 * A stored request passes decoding and the checks again, with the documents that have come since,
 * and its calls and their incidents are revised. One that fails is due again when its lease ends.
 */
#pragma once

#include "intake/fetching.h"

/* `call_id` is that of the request's first call. On the event loop. */
void rereading_begin(struct fetching *fetching, int64_t call_id);
