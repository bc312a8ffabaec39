/*
 * Takes turns among hosts, so that none is flooded and none can starve another: each has a lane,
 * with a bound on what waits, on what is in flight, and on its rate. A share of every total is kept
 * for hosts whose last request was answered. Runs on the event loop.
 */
#pragma once

#include <psapd/plugin.h>
#include <sys/queue.h>

struct lanes;
struct lane;

/* One request's place in a lane. */
struct turn {
    int64_t deadline;
    bool can_wait;                  /* behind those that cannot */
    void (*begin)(void *context);   /* it is in flight until lanes_leave() */
    void (*give_up)(void *context); /* the deadline passed, or the lanes were closed */
    void *context;

    struct lane *lane;
    TAILQ_ENTRY(turn) link;
};

/* Reads the options max_requests, host_requests and host_rate at each use. */
struct lanes *lanes_new(const struct psapd_host *host, psapd_plugin *self);

/* False if too much is waiting. Neither callback is called before this returns. */
bool lanes_enter(struct lanes *lanes, const char *name, struct turn *turn);
void lanes_leave(struct lanes *lanes, struct turn *turn, bool was_answered);

/* Gives up on all that waits, and lets nothing enter again. */
void lanes_close(struct lanes *lanes);
void lanes_free(struct lanes *lanes);
