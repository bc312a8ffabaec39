/* How a handler reaches what belongs to the event loop, such as the plugins. */
#pragma once

#include <pthread.h>
#include <stdbool.h>

#include "base/loop.h"

struct exchange;

struct visits {
    pthread_mutex_t lock;
    bool have_ended;
};

void visits_init(struct visits *visits);

/* On the loop's thread, once it no longer runs: serves those that wait, and refuses any more. */
void visits_end(struct visits *visits, struct loop *loop);

/* Has the loop run `work`, and waits for that. False if psapd is stopping. */
bool visits_pay(struct visits *visits, struct loop *loop, void (*work)(void *context),
                void *context);

/* The same for a handler. On false it has answered 503. */
bool visit_loop(struct exchange *exchange, void (*work)(void *context), void *context);
