#include "intake/wait.h"

#include "intake/attempt.h"
#include "intake/decode.h"
#include "intake/references.h"

/* On a worker. */
static void decode_again(void *context)
{
    struct wait *wait = context;

    call_rewind(wait->call);
    call_decode(wait->call, wait->fetching->setup.registry);
}

static void go_on(void *context)
{
    struct wait *wait = context;

    references_screen(wait->fetching->setup.host, wait->call);
    wait->done(wait->context);
}

static void end_wait(void *context)
{
    struct wait *wait = context;
    struct fetching *fetching = wait->fetching;

    timer_free(wait->deadline);
    wait->deadline = NULL;
    TAILQ_REMOVE(&fetching->waits, wait, link);
    if (!wait->has_news) {
        wait->done(wait->context);
        return;
    }
    wait->errand = (struct errand){.work = decode_again, .done = go_on, .context = wait};
    errand_run(&wait->errand, fetching->workers, fetching->setup.host->loop);
}

static void take_in(struct attempt *attempt)
{
    struct wait *wait = attempt->owner;
    size_t index = (size_t)attempt->id.number - 1;
    struct fetch *fetch = &wait->call->fetches.items[index];

    if (!wait->deadline)
        return; /* too late for the answer: it is stored after the call */
    *fetch = fetch_copy(wait->call->arena, &attempt->fetch);
    wait->has_news |= fetch->purpose != FETCH_CERTIFICATE && fetch->state == FETCH_DONE;
    wait->attempts[index] = NULL;
    attempt_free(attempt);
    if (--wait->awaited == 0)
        end_wait(wait);
}

static bool is_awaited(const struct call *call, const struct fetch *fetch)
{
    bool lacks_alert = !call->alert || call->answer.alert_error != ALERT_OK;

    if (fetch->state != FETCH_PENDING || call->disposition == DISPOSITION_REJECTED)
        return false;
    if (fetch->purpose == FETCH_CERTIFICATE)
        return true;
    if (call->request.is_relayed)
        return fetch->purpose == FETCH_LOCATION && call->locations.count == 0;
    return fetch->purpose == FETCH_ALERT && lacks_alert;
}

static void await(struct wait *wait, size_t index)
{
    struct fetch *fetch = &wait->call->fetches.items[index];

    if (!wait->deadline)
        wait->deadline = timer_new(wait->fetching->setup.host->loop, end_wait, wait);

    struct attempt *attempt = wait->deadline ? attempt_begin(wait->fetching, fetch) : NULL;
    if (!attempt)
        return;
    attempt->done = take_in;
    attempt->owner = wait;
    attempt->id.number = (int64_t)index + 1;
    fetch->is_under_way = true;
    wait->attempts[index] = attempt;
    wait->awaited++;
}

void wait_begin(struct wait *wait, struct fetching *fetching, struct call *call,
                void (*done)(void *context), void *context)
{
    *wait = (struct wait){.fetching = fetching, .call = call, .done = done, .context = context};
    references_screen(fetching->setup.host, call);
    for (size_t i = 0; i < call->fetches.count; i++) {
        if (is_awaited(call, &call->fetches.items[i]))
            await(wait, i);
    }
    if (!wait->deadline) {
        done(context);
        return;
    }
    TAILQ_INSERT_TAIL(&fetching->waits, wait, link);
    timer_start(wait->deadline, wait->awaited ? fetching->setup.answer_wait : 0);
}

static void drop(const struct call *call, struct fetch *fetch, struct attempt **attempt)
{
    fetch->state = FETCH_REFUSED;
    fetch->detail = call->disposition == DISPOSITION_FORWARDED ? "The call was forwarded."
                                                               : "The call was refused.";
    fetch->is_under_way = false;
    if (*attempt)
        fetching_adopt(*attempt, (struct fetch_id){0});
    *attempt = NULL;
}

static bool is_kept_here(const struct call *call)
{
    if (call->disposition == DISPOSITION_FORWARDED)
        return false;
    return call->disposition != DISPOSITION_REJECTED || (call->next && is_kept_here(call->next));
}

void wait_conclude(struct wait *wait)
{
    const fetch_list *fetches = &wait->call->fetches;

    if (is_kept_here(wait->call))
        return;
    for (size_t i = 0; i < fetches->count; i++) {
        struct fetch *fetch = &fetches->items[i];

        /* A slow certificate may still come, and be in the cache for the sender's next try. */
        if (fetch->purpose == FETCH_CERTIFICATE && wait->attempts[i])
            wait->attempts[i]->is_last = true;
        else if (fetch->state == FETCH_PENDING)
            drop(wait->call, fetch, &wait->attempts[i]);
    }
}

void wait_hand_over(struct wait *wait, bool stored)
{
    const struct call *call = wait->call;

    for (size_t i = 0; i < call->fetches.count; i++) {
        struct fetch_id id = {stored ? call->id : 0, (int64_t)i + 1};

        if (wait->attempts[i])
            fetching_adopt(wait->attempts[i], id);
        else if (call->fetches.items[i].state == FETCH_PENDING)
            fetching_look_soon(wait->fetching);
    }
}

void waits_hurry(struct fetching *fetching)
{
    struct wait *wait;

    fetching->setup.answer_wait = 0;
    TAILQ_FOREACH (wait, &fetching->waits, link)
        timer_start(wait->deadline, 0);
}
