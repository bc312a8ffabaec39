/*
 * Syncs a file on another thread while this one writes to it, so that the writer's own sync finds
 * little left to do. That halves the time for which a checkpoint holds up the calls.
 */
#pragma once

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

struct early_sync {
    int descriptor;
    pthread_t thread;
    bool is_running;
    atomic_bool is_wanted;
    int failure;
};

/* It does nothing if it cannot have a thread or has no descriptor, since it only saves time. */
void early_sync_begin(struct early_sync *sync, int descriptor);

/* Returns 0, or the errno of a sync that failed. The writer's own might not learn of that one. */
int early_sync_end(struct early_sync *sync);
