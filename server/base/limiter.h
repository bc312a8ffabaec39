/*
 * Rate limits by key, in fixed memory however many keys there are. Each key may act `burst` times
 * at once, and then once every `interval`. Any thread may call it.
 */
#pragma once

#include "base/span.h"

struct limiter;

struct limiter *limiter_new(double interval_ms, int64_t burst);
void limiter_free(struct limiter *limiter);

/* Counts one act and returns 0, or counts nothing and returns the milliseconds to wait. */
int64_t limiter_take(struct limiter *limiter, struct span key, int64_t now);

/* Takes back one act that turned out not to count. */
void limiter_refund(struct limiter *limiter, struct span key);
