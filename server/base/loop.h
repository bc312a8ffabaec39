/*
 * The event loop, on libevent: timers, descriptor watches and signals. Everything here belongs to
 * the thread that runs the loop, except where it says otherwise. Callbacks may free their own
 * handle.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct loop;
struct timer;
struct watch;

struct loop *loop_new(void);
void loop_free(struct loop *loop);
void loop_run(struct loop *loop);
void loop_stop(struct loop *loop);

/* A call that another thread has the loop make. Its sender owns it until it is delivered. */
struct letter {
    void (*deliver)(void *context);
    void *context;
    struct letter *next;
};

/* From any thread. Letters are delivered in the order in which they were posted. */
void loop_post(struct loop *loop, struct letter *letter);

/* Delivers them now, for a loop that no longer runs. */
void loop_deliver(struct loop *loop);

struct timer *timer_new(struct loop *loop, void (*fire)(void *context), void *context);
void timer_start(struct timer *timer, int64_t milliseconds);
void timer_free(struct timer *timer);

/* From any thread. Several requests before the loop's next turn fire it once. */
void timer_fire_soon(struct timer *timer);

/* A timer that fires whenever the process gets a signal. */
struct timer *timer_on_signal(struct loop *loop, int signal, void (*fire)(void *context),
                              void *context);

/* `readiness` is a set of enum psapd_readiness. A new watch waits for nothing. */
struct watch *watch_new(struct loop *loop, int descriptor,
                        void (*ready)(void *context, int readiness), void *context);
void watch_set(struct watch *watch, int readiness);
void watch_free(struct watch *watch);
