#include "api/following.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/workers.h"
#include "host/live.h"
#include "store/nodes.h"
#include "store/settings.h"

#define INTERVAL (SECOND / 2)

struct following {
    struct api *api;
    struct timer *timer;
    atomic_bool is_looking;
    int64_t editions[EDITION_COUNT];
    pair_list *overrides; /* beside the plugins, while they are being applied */
};

/* On the event loop. */
static void apply_overrides(void *context)
{
    const struct following *following = context;

    host_follow_overrides(following->api->setup.host, following->overrides);
}

static void follow_settings(struct following *following, struct txn *txn)
{
    const struct api_setup *setup = &following->api->setup;
    struct arena *arena = txn_arena(txn);
    size_t count = setup->host->plugins.count;
    int64_t edition = store_edition(txn, EDITION_OF_SETTINGS);

    if (edition == following->editions[EDITION_OF_SETTINGS])
        return;
    following->overrides = arena_alloc(arena, count * sizeof(pair_list));
    for (size_t i = 0; following->overrides && i < count; i++)
        following->overrides[i] =
            store_read_settings(txn, arena, setup->host->plugins.items[i]->name);
    if (!txn_failed(txn) &&
        visits_pay(&following->api->visits, setup->loop, apply_overrides, following))
        following->editions[EDITION_OF_SETTINGS] = edition;
}

static void follow_senders(struct following *following, struct txn *txn)
{
    const struct api_setup *setup = &following->api->setup;
    int64_t edition = store_edition(txn, EDITION_OF_SENDERS);

    if (!txn_failed(txn) && edition != following->editions[EDITION_OF_SENDERS] &&
        registry_reload(intake_registry(setup->intake), setup->store))
        following->editions[EDITION_OF_SENDERS] = edition;
}

/* On the worker that also makes this node's own changes, so that the two never cross. */
static void look(void *context)
{
    struct following *following = context;
    struct store *store = following->api->setup.store;
    struct txn *txn = store_read_begin(store);

    if (txn) {
        follow_senders(following, txn);
        follow_settings(following, txn);
        store_read_end(store, txn);
    }
    following->is_looking = false;
}

static void tick(void *context)
{
    struct following *following = context;
    const struct api *api = following->api;

    if (store_is_writable(api->setup.store) && !atomic_exchange(&following->is_looking, true) &&
        !workers_submit(api->password_workers, look, following))
        following->is_looking = false;
    timer_start(following->timer, INTERVAL);
}

struct following *following_start(struct api *api)
{
    struct following *following = calloc(1, sizeof *following);

    if (!following || !(following->timer = timer_new(api->setup.loop, tick, following))) {
        free(following);
        return NULL;
    }
    following->api = api;
    timer_start(following->timer, INTERVAL);
    return following;
}

void following_free(struct following *following)
{
    if (following)
        timer_free(following->timer);
    free(following);
}
