#include "intake/fetching.h"

#include <stdlib.h>

#include "intake/attempt.h"
#include "intake/rereading.h"

enum { MOST_ATTEMPTS = 2048, ATTEMPTS_PER_ROUND = 128, MOST_REREADINGS = 16 };

/* On the writer thread. */
static void store_outcome(struct txn *txn, void *context)
{
    const struct attempt *attempt = context;

    store_settle_fetch(txn, attempt->id, &attempt->fetch);
}

static void end_attempt(void *context, bool stored)
{
    struct attempt *attempt = context;

    /* What was not stored is due again once the store is back. */
    if (stored && attempt->fetch.state != FETCH_PENDING)
        fetching_look_soon(attempt->fetching);
    attempt->fetching->trips--;
    attempt_free(attempt);
}

static void record(struct attempt *attempt)
{
    struct fetching *fetching = attempt->fetching;

    if (!attempt->id.call_id || fetching->rounds.is_stopping) {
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

static void plan_round(void *context)
{
    struct fetching *fetching = context;
    size_t room = fetching->attempts < MOST_ATTEMPTS ? MOST_ATTEMPTS - fetching->attempts : 0;

    fetching->attempt_room = room < ATTEMPTS_PER_ROUND ? room : ATTEMPTS_PER_ROUND;
    fetching->rereading_room = MOST_REREADINGS - fetching->rereadings;
}

/* On the writer thread. */
static void take_work(struct txn *txn, struct arena *arena, void *context)
{
    struct fetching *fetching = context;

    if (fetching->rounds.starts_afresh)
        store_release_fetches(txn);
    fetching->due = store_take_fetches(txn, arena, fetching->attempt_room);
    fetching->stale = store_take_stale_requests(txn, arena, fetching->rereading_room);
}

static bool begin_work(void *context)
{
    struct fetching *fetching = context;

    for (size_t i = 0; i < fetching->due.count; i++) {
        const struct due_fetch *due = &fetching->due.items[i];
        struct attempt *attempt = attempt_begin(fetching, &due->fetch);

        if (attempt)
            fetching_adopt(attempt, due->id);
    }
    for (size_t i = 0; i < fetching->stale.count; i++)
        rereading_begin(fetching, fetching->stale.items[i]);
    return fetching->due.count == ATTEMPTS_PER_ROUND;
}

struct fetching *fetching_new(struct fetching_setup setup)
{
    struct fetching *fetching = calloc(1, sizeof *fetching);

    if (!fetching)
        return NULL;
    fetching->setup = setup;
    TAILQ_INIT(&fetching->waits);
    fetching->workers = workers_start(2, MOST_ATTEMPTS);
    fetching->rounds = (struct rounds){
        .plan = plan_round, .take = take_work, .begin = begin_work, .context = fetching};
    if (fetching->workers && rounds_init(&fetching->rounds, setup.store, setup.host->loop))
        return fetching;
    fetching_free(fetching);
    return NULL;
}

void fetching_start(struct fetching *fetching)
{
    rounds_look_soon(&fetching->rounds);
}

bool fetching_drain(struct fetching *fetching)
{
    return rounds_drain(&fetching->rounds) && fetching->trips == 0 && fetching->rereadings == 0;
}

void fetching_free(struct fetching *fetching)
{
    if (!fetching)
        return;
    workers_free(fetching->workers);
    loop_deliver(fetching->setup.host->loop);
    rounds_release(&fetching->rounds);
    free(fetching);
}

void fetching_look_soon(struct fetching *fetching)
{
    rounds_look_soon(&fetching->rounds);
}
