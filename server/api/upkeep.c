#include "api/upkeep.h"

#include <semaphore.h>
#include <stdlib.h>

#include "api/presence.h"
#include "api/rescue.h"
#include "base/clock.h"
#include "incident/actions.h"
#include "store/calls.h"
#include "store/events.h"
#include "store/incidents.h"
#include "store/nodes.h"
#include "store/retention.h"
#include "store/users.h"

enum { INCIDENTS_PER_ROUND = 100 };

struct upkeep {
    struct api *api;
    struct timer *timer;
    struct store_job job;
    sem_t job_free;
    struct retention retention;
    int64_t working_since;   /* consoles get their time to come back after a start or an outage */
    bool has_reset_password; /* in this round */
};

static void end_shelvings(struct txn *txn)
{
    struct change change = {.arena = txn_arena(txn), .now = clock_now()};
    struct incident_filter due = {.shelved_until = txn_now(txn)};
    incident_list incidents = store_find_incidents(txn, &due, INCIDENTS_PER_ROUND);

    for (size_t i = 0; i < incidents.count; i++) {
        incident_unshelve(&incidents.items[i], &change);
        store_save_incident(txn, &incidents.items[i], &change);
    }
}

static void return_claims_of(struct txn *txn, const char *owner)
{
    struct change change = {.arena = txn_arena(txn), .now = clock_now()};
    struct incident_filter held = {.state = "claimed", .owner = owner};
    incident_list incidents = store_find_incidents(txn, &held, INCIDENTS_PER_ROUND);

    for (size_t i = 0; i < incidents.count; i++) {
        incident_abandon(&incidents.items[i], &change);
        store_save_incident(txn, &incidents.items[i], &change);
    }
}

/* Tells the other nodes what this one has seen, and asks what they have. */
static bool is_seen_elsewhere(struct txn *txn, const char *owner, int64_t seen_here,
                              int64_t timeout)
{
    int64_t age = clock_monotonic() - seen_here;

    if (seen_here && age < timeout)
        store_note_sighting(txn, owner, txn_now(txn) - age);
    return store_last_sighting(txn, owner) > txn_now(txn) - timeout;
}

static void return_abandoned_claims(struct txn *txn, const struct upkeep *upkeep)
{
    const struct api *api = upkeep->api;
    int64_t timeout = option_number(api->setup.http, "claim_timeout");
    int64_t deadline = clock_monotonic() - timeout;
    string_list owners = store_list_owners(txn);

    for (size_t i = 0; i < owners.count; i++) {
        int64_t seen = presence_last_seen(api->presence, owners.items[i]);

        if (store_is_shared(api->setup.store) &&
            is_seen_elsewhere(txn, owners.items[i], seen, timeout))
            continue;
        if (upkeep->working_since < deadline && (!seen || seen < deadline))
            return_claims_of(txn, owners.items[i]);
    }
}

static void work(struct txn *txn, void *context)
{
    struct upkeep *upkeep = context;

    end_shelvings(txn);
    return_abandoned_claims(txn, upkeep);
    if (store_is_shared(upkeep->api->setup.store))
        store_take_over_work(txn);
    store_index_calls(txn);
    store_trim_events(txn, option_number(upkeep->api->setup.http, "event_history"));
    store_remove_expired_credentials(txn);
    store_retention_step(txn, &upkeep->retention);
    upkeep->has_reset_password = rescue_take(txn, store_folder(upkeep->api->setup.store));
}

static void done(void *context, bool stored)
{
    struct upkeep *upkeep = context;

    if (!stored)
        upkeep->working_since = clock_monotonic();

    /* If it was not stored, the next round will find the same to do. */
    if (stored && upkeep->has_reset_password)
        rescue_finish(store_folder(upkeep->api->setup.store));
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
    upkeep->working_since = clock_monotonic();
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
