#include "api/visits.h"

#include <semaphore.h>

#include "api/context.h"
#include "api/exchange.h"

struct loop_visit {
    void (*work)(void *context);
    void *context;
    sem_t finished;
};

void visits_init(struct visits *visits)
{
    *visits = (struct visits){PTHREAD_MUTEX_INITIALIZER, false};
}

void visits_end(struct visits *visits, struct loop *loop)
{
    pthread_mutex_lock(&visits->lock);
    visits->have_ended = true;
    pthread_mutex_unlock(&visits->lock);
    if (loop)
        loop_deliver(loop);
}

static void serve(void *context)
{
    struct loop_visit *visit = context;

    visit->work(visit->context);
    sem_post(&visit->finished);
}

bool visits_pay(struct visits *visits, struct loop *loop, void (*work)(void *context),
                void *context)
{
    struct loop_visit visit = {.work = work, .context = context};
    struct letter letter = {.deliver = serve, .context = &visit};

    sem_init(&visit.finished, 0, 0);
    pthread_mutex_lock(&visits->lock);
    bool is_posted = !visits->have_ended;
    if (is_posted)
        loop_post(loop, &letter);
    pthread_mutex_unlock(&visits->lock);

    while (is_posted && sem_wait(&visit.finished) != 0)
        continue; /* interrupted by a signal */
    sem_destroy(&visit.finished);
    return is_posted;
}

bool visit_loop(struct exchange *exchange, void (*work)(void *context), void *context)
{
    struct api *api = exchange->api;

    return visits_pay(&api->visits, api->setup.loop, work, context) ||
           respond_problem(exchange, 503, "The server is stopping.");
}
