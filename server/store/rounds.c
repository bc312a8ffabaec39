#include "store/rounds.h"

#include "base/clock.h"

#define USUAL_PAUSE (SECOND / 2)

/* A backlog is worked off at this pace, so that it leaves the store to the calls. */
#define PAUSE_IN_BACKLOG 50

static void take(struct txn *txn, void *context)
{
    struct rounds *rounds = context;

    rounds->take(txn, rounds->arena, rounds->context);
}

static void end_round(void *context, bool stored)
{
    struct rounds *rounds = context;
    bool has_backlog = stored && !rounds->is_stopping && rounds->begin(rounds->context);

    rounds->starts_afresh = !stored;
    arena_free(rounds->arena);
    rounds->arena = NULL;
    if (has_backlog)
        timer_start(rounds->timer, PAUSE_IN_BACKLOG);
    else
        timer_start(rounds->timer, rounds->wants_another ? 0 : USUAL_PAUSE);
}

static void begin_round(void *context)
{
    struct rounds *rounds = context;

    rounds->wants_another = rounds->arena != NULL;
    if (rounds->arena || rounds->is_stopping)
        return;
    if (store_is_writable(rounds->store))
        rounds->arena = arena_new();
    if (!rounds->arena) {
        timer_start(rounds->timer, USUAL_PAUSE);
        return;
    }

    unsigned outages = store_count_outages(rounds->store);
    rounds->starts_afresh |= outages != rounds->outages;
    rounds->outages = outages;
    rounds->plan(rounds->context);
    rounds->trip = (struct store_trip){.work = take, .done = end_round, .context = rounds};
    store_send(rounds->store, rounds->loop, &rounds->trip);
}

bool rounds_init(struct rounds *rounds, struct store *store, struct loop *loop)
{
    rounds->starts_afresh = true;
    rounds->store = store;
    rounds->loop = loop;
    rounds->timer = timer_new(loop, begin_round, rounds);
    return rounds->timer != NULL;
}

void rounds_look_soon(struct rounds *rounds)
{
    timer_fire_soon(rounds->timer);
}

bool rounds_drain(struct rounds *rounds)
{
    rounds->is_stopping = true;
    return rounds->arena == NULL;
}

void rounds_release(struct rounds *rounds)
{
    timer_free(rounds->timer);
}
