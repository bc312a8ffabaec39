/* A fixed number of threads behind a bounded queue. Any thread may submit. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct workers;

struct workers *workers_start(size_t thread_count, size_t queue_limit);

/* False if the queue is full or the workers have been stopped; `work` is then not run. */
bool workers_submit(struct workers *workers, void (*work)(void *context), void *context);

/* Runs what is queued, and ends the threads. */
void workers_stop(struct workers *workers);

/* Stops them if need be. */
void workers_free(struct workers *workers);
