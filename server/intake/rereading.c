#include "intake/rereading.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/errand.h"
#include "base/log.h"
#include "intake/decode.h"
#include "intake/references.h"
#include "intake/route_stage.h"
#include "store/revisions.h"

struct rereading {
    struct fetching *fetching;
    struct stored_request request;
    struct call_record *records;
    struct errand errand;
    struct store_trip trip;
};

static void end(void *context, bool stored)
{
    struct rereading *rereading = context;

    if (!stored)
        log_warning("call %" PRId64 " could not be read again with its documents; that is retried",
                    rereading->request.call_id);
    rereading->fetching->rereadings--;
    fetching_look_soon(rereading->fetching);
    call_free(rereading->request.call);
    free(rereading);
}

/* On the writer thread. */
static void revise(struct txn *txn, void *context)
{
    const struct rereading *rereading = context;

    store_revise_calls(txn, &rereading->request, rereading->records);
}

static void hand_to_store(void *context)
{
    struct rereading *rereading = context;
    const struct fetching_setup *setup = &rereading->fetching->setup;

    if (arena_failed(rereading->request.call->arena)) {
        end(rereading, false);
        return;
    }
    rereading->trip = (struct store_trip){.work = revise, .done = end, .context = rereading};
    store_send(setup->store, setup->host->loop, &rereading->trip);
}

/* On a worker. */
static void prepare_records(void *context)
{
    struct rereading *rereading = context;

    references_report(rereading->request.call);
    rereading->records = call_records_prepare(rereading->request.call);
}

static void go_by_worker(struct rereading *rereading, void (*work)(void *context),
                         void (*done)(void *context))
{
    const struct fetching *fetching = rereading->fetching;

    rereading->errand = (struct errand){.work = work, .done = done, .context = rereading};
    errand_run(&rereading->errand, fetching->workers, fetching->setup.host->loop);
}

static void end_routing(void *context)
{
    go_by_worker(context, prepare_records, hand_to_store);
}

static void end_checks(void *context)
{
    struct rereading *rereading = context;

    route_stage_run(rereading->fetching->setup.routing, rereading->request.call, end_routing,
                    rereading);
}

static void run_checks(void *context)
{
    struct rereading *rereading = context;
    const struct fetching_setup *setup = &rereading->fetching->setup;
    struct call *first = rereading->request.call;

    if (!first) {
        end(rereading, false);
        return;
    }
    first->request.serial = ++setup->host->last_serial;
    for (struct call *call = first->next; call; call = call->next)
        call->request.serial = first->request.serial;
    references_screen(setup->host, first);
    checks_run(setup->checks, first, end_checks, rereading);
}

/* On a worker. */
static void load_and_decode(void *context)
{
    struct rereading *rereading = context;
    const struct fetching_setup *setup = &rereading->fetching->setup;
    struct stored_request *request = &rereading->request;
    struct txn *txn = store_read_begin(setup->store);

    if (!txn)
        return;
    store_load_request(txn, request);
    if (!store_read_end(setup->store, txn) || !request->call) {
        call_free(request->call);
        request->call = NULL;
        return;
    }
    call_decode(request->call, setup->registry);

    /* A further alert is a new call, which checks may still refuse. */
    int64_t number = 0;
    for (struct call *call = request->call; call; call = call->next) {
        call->is_answered = ++number <= request->call_count;
        for (size_t i = 0; i < request->proofs.count; i++)
            call_add_identity(call, request->proofs.items[i]);
    }
}

void rereading_begin(struct fetching *fetching, int64_t call_id)
{
    struct rereading *rereading = calloc(1, sizeof *rereading);

    if (!rereading)
        return;
    rereading->fetching = fetching;
    rereading->request.call_id = call_id;
    fetching->rereadings++;
    go_by_worker(rereading, load_and_decode, run_checks);
}
