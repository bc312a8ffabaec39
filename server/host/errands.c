#include "host/errands.h"

#include <pthread.h>
#include <stdlib.h>

#include "base/workers.h"

struct errand {
    struct errands *errands;
    void (*work)(void *context);
    void (*done)(void *context);
    void *context;
    struct errand *next;
};

struct errands {
    struct workers *workers;
    struct timer *collect;
    pthread_mutex_t lock;
    struct errand *returned;
};

static void collect(void *context)
{
    struct errands *errands = context;

    pthread_mutex_lock(&errands->lock);
    struct errand *errand = errands->returned;
    errands->returned = NULL;
    pthread_mutex_unlock(&errands->lock);

    for (struct errand *next; errand; errand = next) {
        next = errand->next;
        errand->done(errand->context);
        free(errand);
    }
}

static void perform(void *context)
{
    struct errand *errand = context;
    struct errands *errands = errand->errands;

    errand->work(errand->context);
    pthread_mutex_lock(&errands->lock);
    errand->next = errands->returned;
    errands->returned = errand;
    pthread_mutex_unlock(&errands->lock);
    timer_fire_soon(errands->collect);
}

struct errands *errands_start(struct loop *loop)
{
    struct errands *errands = calloc(1, sizeof *errands);

    if (!errands)
        return NULL;
    pthread_mutex_init(&errands->lock, NULL);
    errands->collect = timer_new(loop, collect, errands);
    errands->workers = workers_start(2, 256);
    if (errands->collect && errands->workers)
        return errands;
    errands_free(errands);
    return NULL;
}

bool errands_run(struct errands *errands, void (*work)(void *context), void (*done)(void *context),
                 void *context)
{
    struct errand *errand = errands ? malloc(sizeof *errand) : NULL;

    if (!errand)
        return false;
    *errand = (struct errand){errands, work, done, context, NULL};
    if (workers_submit(errands->workers, perform, errand))
        return true;
    free(errand);
    return false;
}

void errands_free(struct errands *errands)
{
    if (!errands)
        return;
    workers_stop(errands->workers);
    collect(errands);
    workers_free(errands->workers);
    timer_free(errands->collect);
    pthread_mutex_destroy(&errands->lock);
    free(errands);
}
