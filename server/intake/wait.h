/*
 * The fetch stage of a call that is not yet answered: a wait, of at most answer_wait, for its alert
 * and its certificates. A proxy waits for a location instead of the alert. An attempt that outlasts
 * the wait goes on. Runs on the event loop.
 */
#pragma once

#include "base/errand.h"
#include "formats/limits.h"
#include "intake/fetching.h"

struct wait {
    struct fetching *fetching;
    struct call *call;
    void (*done)(void *context);
    void *context;

    struct attempt *attempts[REFERENCE_LIMIT]; /* beside the call's fetches; NULL once taken in */
    size_t awaited;
    bool has_news;
    struct timer *deadline; /* NULL once the wait is over */
    struct errand errand;
    TAILQ_ENTRY(wait) link;
};

/* For a decoded call. `done` may be called before this returns. */
void wait_begin(struct wait *wait, struct fetching *fetching, struct call *call,
                void (*done)(void *context), void *context);

/* Once the answer is decided: nothing more is fetched for a request that is refused. */
void wait_conclude(struct wait *wait);

/* Once the store has had the call: leaves what is pending to the background. */
void wait_hand_over(struct wait *wait, bool stored);

/* Ends every wait, now and from now on. */
void waits_hurry(struct fetching *fetching);
