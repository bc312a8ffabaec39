/*
 * Whether a request may enter intake at all: the rate from its address, and the bound on what is
 * in flight. A request that may not is shed before it costs anything. Runs on the event loop.
 */
#pragma once

#include "base/options.h"
#include "formats/call.h"

struct admission;

/* Reads rate_limit and rate_exempt. */
struct admission *admission_new(const struct options *options);
void admission_free(struct admission *admission);

/* NULL if the request is in, and must later leave; else the reason for its sender. */
const char *admission_enter(struct admission *admission, const struct request *request);

/* Once it is decoded into `memory` bytes. Returns the weight with which it must leave. */
size_t admission_reweigh(struct admission *admission, const struct request *request, size_t memory);
void admission_leave(struct admission *admission, const struct request *request, size_t weight);

/* For a caller that a transport has turned away by itself. */
void admission_note_shedding(struct admission *admission);

bool admission_is_empty(const struct admission *admission);

/* From any thread: whether a request was shed within the last minute. */
bool admission_is_shedding(const struct admission *admission);
