/* Durations, counted in buckets as Prometheus has them. A zeroed one is empty. */
#pragma once

#include <stdint.h>

enum { HISTOGRAM_BUCKETS = 12 };

/* In microseconds, as are the durations. */
extern const int64_t histogram_bounds[HISTOGRAM_BUCKETS];

struct histogram {
    int64_t at_most[HISTOGRAM_BUCKETS];
    int64_t count;
    int64_t sum;
};

void histogram_add(struct histogram *histogram, int64_t duration);
