#include "intake/fetching.h"

#include <stdlib.h>

#include "base/clock.h"
#include "intake/attempt.h"
#include "intake/rereading.h"

enum { MOST_ATTEMPTS = 2048, ATTEMPTS_PER_ROUND = 128, MOST_REREADINGS = 16 };

/* A backlog is worked off at this pace, so that it leaves the store to the calls. */
#define PAUSE_IN_BACKLOG 50

struct round {
    struct arena *arena;
    struct fetching *fetching;
    struct store_trip trip;
    bool is_first;
    size_t attempt_room;
    size_t rereading_room;
    due_fetches fetches;
    id_list stale;
};

/* On the writer thread. */
static void store_outcome(struct txn *txn, void *context)
{
    const struct attempt *attempt = context;

    store_settle_fetch(txn, attempt->id, &attempt->fetch);
}

static void end_attempt(void *context, bool stored)
{
    struct attempt *attempt = context;

    /* What was not stored is due again when its lease ends. */
    if (stored && attempt->fetch.state != FETCH_PENDING)
        fetching_look_soon(attempt->fetching);
    attempt->fetching->trips--;
    attempt_free(attempt);
}

static void record(struct attempt *attempt)
{
    struct fetching *fetching = attempt->fetching;

    if (!attempt->id.call_id || fetching->is_stopping) {
        attempt_free(attempt);
        return;
    }
    fetching->trips++;
    attempt->trip =
        (struct store_trip){.work = store_outcome, .done = end_attempt, .context = attempt};
    store_send(fetching->setup.store, fetching->setup.host->loop, &attempt->trip);
}

void fetching_adopt(struct attempt *attempt, struct fetch_id id)
{
    attempt->id = id;
    attempt->done = record;
    if (attempt->has_ended)
        record(attempt);
}

/* On the writer thread. */
static void take_work(struct txn *txn, void *context)
{
    struct round *round = context;

    if (round->is_first)
        store_release_fetches(txn);
    round->fetches = store_take_fetches(txn, round->arena, round->attempt_room);
    round->stale = store_take_stale_requests(txn, round->arena, round->rereading_room);
}

static void begin_work(struct round *round)
{
    for (size_t i = 0; i < round->fetches.count; i++) {
        const struct due_fetch *due = &round->fetches.items[i];
        struct attempt *attempt = attempt_begin(round->fetching, &due->fetch);

        if (attempt)
            fetching_adopt(attempt, due->id);
    }
    for (size_t i = 0; i < round->stale.count; i++)
        rereading_begin(round->fetching, round->stale.items[i]);
}

static void end_round(void *context, bool stored)
{
    struct round *round = context;
    struct fetching *fetching = round->fetching;
    bool has_backlog = round->fetches.count == ATTEMPTS_PER_ROUND;

    if (stored && !fetching->is_stopping)
        begin_work(round);
    fetching->has_had_round |= stored;
    fetching->round = NULL;
    fetching->trips--;
    timer_start(fetching->timer, has_backlog             ? PAUSE_IN_BACKLOG
                                 : fetching->wants_round ? 0
                                                         : SECOND / 2);
    arena_free(round->arena);
}

static struct round *round_new(struct fetching *fetching)
{
    size_t room = fetching->attempts < MOST_ATTEMPTS ? MOST_ATTEMPTS - fetching->attempts : 0;
    struct arena *arena = arena_new();
    struct round *round = arena ? arena_alloc(arena, sizeof *round) : NULL;

    if (!round) {
        arena_free(arena);
        return NULL;
    }
    *round = (struct round){
        .arena = arena,
        .fetching = fetching,
        .trip = {.work = take_work, .done = end_round, .context = round},
        .is_first = !fetching->has_had_round,
        .attempt_room = room < ATTEMPTS_PER_ROUND ? room : ATTEMPTS_PER_ROUND,
        .rereading_room = MOST_REREADINGS - fetching->rereadings,
    };
    return round;
}

static void begin_round(void *context)
{
    struct fetching *fetching = context;

    fetching->wants_round = fetching->round != NULL;
    if (fetching->round || fetching->is_stopping)
        return;
    if (store_is_writable(fetching->setup.store))
        fetching->round = round_new(fetching);
    if (!fetching->round) {
        timer_start(fetching->timer, SECOND);
        return;
    }
    fetching->trips++;
    store_send(fetching->setup.store, fetching->setup.host->loop, &fetching->round->trip);
}

struct fetching *fetching_new(struct fetching_setup setup)
{
    struct fetching *fetching = calloc(1, sizeof *fetching);

    if (!fetching)
        return NULL;
    fetching->setup = setup;
    TAILQ_INIT(&fetching->waits);
    fetching->workers = workers_start(2, MOST_ATTEMPTS);
    fetching->timer = timer_new(setup.host->loop, begin_round, fetching);
    if (fetching->workers && fetching->timer)
        return fetching;
    fetching_free(fetching);
    return NULL;
}

void fetching_start(struct fetching *fetching)
{
    begin_round(fetching);
}

bool fetching_drain(struct fetching *fetching)
{
    fetching->is_stopping = true;
    return fetching->trips == 0 && fetching->rereadings == 0;
}

void fetching_free(struct fetching *fetching)
{
    if (!fetching)
        return;
    workers_free(fetching->workers);
    loop_deliver(fetching->setup.host->loop);
    timer_free(fetching->timer);
    free(fetching);
}

void fetching_look_soon(struct fetching *fetching)
{
    timer_fire_soon(fetching->timer);
}
