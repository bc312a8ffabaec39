#include "api/upkeep.h"

#include <semaphore.h>
#include <stdlib.h>

#include "base/clock.h"
#include "store/events.h"
#include "store/users.h"

struct upkeep {
    struct api *api;
    struct timer *timer;
    struct store_job job;
    sem_t job_free;
};

static void work(struct txn *txn, void *context)
{
    const struct upkeep *upkeep = context;

    store_trim_events(txn, option_number(upkeep->api->setup.http, "event_history"));
    store_remove_expired_credentials(txn);
}

static void done(void *context, bool stored)
{
    struct upkeep *upkeep = context;

    (void)stored; /* the next round will find the same to do */
    sem_post(&upkeep->job_free);
}

static void tick(void *context)
{
    struct upkeep *upkeep = context;

    if (sem_trywait(&upkeep->job_free) == 0)
        store_submit(upkeep->api->setup.store, &upkeep->job);
    timer_start(upkeep->timer, SECOND);
}

struct upkeep *upkeep_start(struct api *api)
{
    struct upkeep *upkeep = calloc(1, sizeof *upkeep);

    if (!upkeep || !(upkeep->timer = timer_new(api->setup.loop, tick, upkeep))) {
        free(upkeep);
        return NULL;
    }
    upkeep->api = api;
    upkeep->job = (struct store_job){.work = work, .done = done, .context = upkeep};
    sem_init(&upkeep->job_free, 0, 1);
    timer_start(upkeep->timer, SECOND);
    return upkeep;
}

void upkeep_free(struct upkeep *upkeep)
{
    if (!upkeep)
        return;
    timer_free(upkeep->timer);
    while (sem_wait(&upkeep->job_free) != 0)
        continue; /* interrupted by a signal */
    sem_destroy(&upkeep->job_free);
    free(upkeep);
}
