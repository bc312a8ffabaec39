/*
 * What is to happen later is stored as a time of day, so that it outlasts a restart. When the
 * system clock is stepped, those times are moved with it, and each keeps the time that it had left.
 * Not so in a database that nodes share, whose times all their clocks must agree on.
 * For this folder alone.
 */
#pragma once

#include <stdatomic.h>

#include "store/db.h"

struct clock_watch {
    _Atomic int64_t offset; /* from the monotonic clock, by which the stored times are right */
    int64_t step;           /* that the writer's transaction follows */
    int64_t leap;           /* forward, and not yet believed */
    int64_t doubted_until;
};

void clock_watch_start(struct clock_watch *watch);

/* Any thread, before its transaction begins: the time by which nothing expires early. */
int64_t clock_watch_earliest_now(const struct clock_watch *watch);

/* The writer: first in each transaction, and after each that was committed. */
void clock_watch_follow(struct clock_watch *watch, struct txn *txn);
void clock_watch_confirm(struct clock_watch *watch);
