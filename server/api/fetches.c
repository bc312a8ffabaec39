/* POST /calls/{id}/fetches/{n}/retry: a call taker asks for a document again. */
#include <inttypes.h>

#include "api/context.h"
#include "api/filters.h"
#include "api/handlers.h"
#include "api/input.h"
#include "base/clock.h"
#include "store/audit.h"
#include "store/fetches.h"

static void note_request(struct exchange *exchange, const struct call_outcome *call,
                         const struct fetch *fetch)
{
    struct change change = {
        .arena = txn_arena(exchange->txn),
        .now = clock_now(),
        .actor = exchange->credential.user.name,
        .call_id = call->id,
    };
    struct incident incident;

    if (!store_get_incident(exchange->txn, call->incident_id, &incident)) {
        store_audit(exchange->txn, change.actor, "call.fetch",
                    arena_format(change.arena, "%" PRId64, call->id), NULL);
        return;
    }
    change_note(&change, "fetch", "Asked for the %s again.", fetch_purpose_names[fetch->purpose]);
    store_save_incident(exchange->txn, &incident, &change);
}

void fetches_retry(struct exchange *exchange)
{
    struct call_summary call;

    if (!call_from_path(exchange, &call))
        return;

    struct fetch_id id = {call.outcome.part_of ? call.outcome.part_of : call.outcome.id,
                          path_id(exchange, 1)};
    fetch_list fetches = store_list_fetches(exchange->txn, id.call_id);
    if (id.number < 1 || (size_t)id.number > fetches.count) {
        respond_problem(exchange, 404, "The call has no such reference that can be fetched.");
        return;
    }

    const struct fetch *fetch = &fetches.items[id.number - 1];
    if (fetch->state == FETCH_DONE && fetch->purpose != FETCH_LOCATION) {
        respond_problem(exchange, 409, "It has been fetched. Only a location is asked for again.");
        return;
    }
    if (span_ends_with(span_of(fetch->uri), "…")) {
        respond_problem(exchange, 409, "Its URI was too long to be kept.");
        return;
    }
    store_restart_fetch(exchange->txn, id);
    note_request(exchange, &call.outcome, fetch);
    intake_fetch_soon(exchange->api->setup.intake);
    respond_json(exchange, 202, store_call_json(exchange->txn, &call));
}
