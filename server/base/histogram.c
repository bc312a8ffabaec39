#include "base/histogram.h"

const int64_t histogram_bounds[HISTOGRAM_BUCKETS] = {
    500, 1000, 2500, 5000, 10000, 25000, 50000, 100000, 250000, 500000, 1000000, 5000000,
};

void histogram_add(struct histogram *histogram, int64_t duration)
{
    for (int i = 0; i < HISTOGRAM_BUCKETS; i++)
        histogram->at_most[i] += duration <= histogram_bounds[i];
    histogram->count++;
    histogram->sum += duration;
}
