/*
 * Time, in milliseconds. The wall clock labels what happened; every deadline uses the monotonic
 * clock, which no one can step.
 */
#pragma once

#include <pthread.h>
#include <time.h>

#include "base/span.h"

#define SECOND ((int64_t)1000)
#define MINUTE (60 * SECOND)
#define HOUR (60 * MINUTE)
#define DAY (24 * HOUR)

int64_t clock_now(void); /* since 1970, UTC */
int64_t clock_monotonic(void);
int64_t clock_microseconds(void); /* monotonic too, for measuring */

/* A deadline for a condition variable that was made by clock_condition_init(). */
struct timespec clock_deadline(int64_t monotonic);
void clock_condition_init(pthread_cond_t *condition);

struct time_text {
    char text[40];
};

/* RFC 3339 in UTC. The first always shows milliseconds, the second only if there are any. */
struct time_text time_format(int64_t time);
struct time_text time_format_short(int64_t time);

enum time_reading {
    TIME_UNREADABLE,
    TIME_ZONED,
    TIME_WITHOUT_ZONE, /* read as UTC */
};

/* Reads ISO 8601 as devices write it: a space for the T, no seconds, +0100, a lower-case z. */
enum time_reading time_parse(struct span text, int64_t *time);
