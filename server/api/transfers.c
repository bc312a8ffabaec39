/* /incidents/{id}/transfer, /forward and /messages: what leaves the centre.
 */
#include "store/transfers.h"

#include "api/handlers.h"
#include "api/input.h"
#include "api/work.h"
#include "base/text.h"
#include "host/placing.h"
#include "incident/actions.h"
#include "store/calls.h"
#include "store/centres.h"

/* RFC 3428 section 8 keeps a whole MESSAGE under 1,300 bytes. */
enum { MESSAGE_LIMIT = 800, CALLS_LOOKED_AT = 50 };

static call_summaries latest_calls(const struct work *work)
{
    return store_find_calls(work->exchange->txn,
                            &(struct call_filter){.incident_id = work->incident.id},
                            CALLS_LOOKED_AT);
}

/* The admin's routes vouch for the centre that a call's location belongs to. */
static bool was_offered(const struct work *work, struct pair *centre)
{
    call_summaries calls = latest_calls(work);
    bool is_found = false;

    for (size_t i = 0; i < calls.count && !is_found; i++) {
        json_t *call = store_call_json(work->exchange->txn, &calls.items[i]);
        const json_t *elsewhere = json_object_get(call, "elsewhere");

        is_found = text_equal(json_keep(work->change.arena, elsewhere, "uri"), centre->value);
        if (is_found)
            centre->name = json_keep(work->change.arena, elsewhere, "name");
        json_decref(call);
    }
    return is_found;
}

static bool input_centre(struct work *work, struct pair *centre)
{
    struct exchange *exchange = work->exchange;
    struct centre listed;

    if (!input_sip_uri(exchange, "uri", REQUIRED, &centre->value))
        return false;
    if (store_find_centre(exchange->txn, centre->value, &listed)) {
        centre->name = listed.name;
        return true;
    }
    return was_offered(work, centre) || work->change.by_supervisor ||
           respond_problem(exchange, 403,
                           "Only a supervisor may transfer to a centre that is not "
                           "in the directory.");
}

static void pass_on(struct work *work, enum onward kind, struct pair centre)
{
    const char *refusal = incident_begin_transfer(&work->incident, &work->change, kind, centre);

    if (!refusal) {
        store_post_transfer(work->exchange->txn, &work->incident);
        courier_look_soon(work->exchange->api->setup.courier);
    }
    work_finish(work, refusal);
}

void transfers_begin(struct exchange *exchange)
{
    struct pair centre = {0};
    struct work work;

    if (work_begin(exchange, &work) && input_centre(&work, &centre))
        pass_on(&work, ONWARD_TRANSFER, centre);
}

void transfers_forward(struct exchange *exchange)
{
    struct work work;

    if (!work_begin(exchange, &work))
        return;
    if (exchange->api->setup.routing->role == AS_AGGREGATOR)
        pass_on(&work, ONWARD_FORWARD, (struct pair){0});
    else
        work_finish(&work, "Only an aggregator forwards an incident. Transfer it instead.");
}

void transfers_cancel(struct exchange *exchange)
{
    struct work work;

    if (!work_begin(exchange, &work))
        return;

    const char *refusal = incident_cancel_transfer(&work.incident, &work.change);
    if (!refusal)
        store_withdraw_transfer(exchange->txn, work.incident.id);
    work_finish(&work, refusal);
}

struct addressee {
    const char *uri;
    int64_t call_id;
    bool is_contact;
};

/* A Contact reaches the device itself, so it beats the other addresses even of later calls. */
static void offer_callbacks(const struct work *work, const struct call_summary *summary,
                            const char *wanted, struct addressee *best)
{
    json_t *call = store_call_json(work->exchange->txn, summary);
    const json_t *callbacks = json_object_get(call, "callbacks");

    for (size_t i = 0; i < json_array_size(callbacks); i++) {
        const json_t *callback = json_array_get(callbacks, i);
        struct addressee offered = {
            .uri = json_keep(work->change.arena, callback, "address"),
            .call_id = summary->outcome.id,
            .is_contact = text_equal(json_keep(work->change.arena, callback, "source"), "contact"),
        };
        bool fits = wanted
                        ? text_equal(offered.uri, wanted)
                        : offered.uri && host_reaches(work->exchange->api->setup.host, offered.uri);

        if (fits && (!best->uri || offered.is_contact > best->is_contact))
            *best = offered;
    }
    json_decref(call);
}

/* Unless the person chose the address, a stranger's call in the incident is passed over. */
static struct addressee find_addressee(const struct work *work, const char *wanted)
{
    const struct incident *incident = &work->incident;
    call_summaries calls = latest_calls(work);
    struct addressee best = {0};

    for (size_t i = 0; i < calls.count && !best.is_contact; i++) {
        const struct call_summary *call = &calls.items[i];

        if (wanted || !incident->has_foreign_call || call->outcome.id == incident->lead.call_id)
            offer_callbacks(work, call, wanted, &best);
    }
    return best;
}

void transfers_send_message(struct exchange *exchange)
{
    const char *text = NULL;
    const char *uri = NULL;
    struct work work;

    if (!work_begin(exchange, &work) ||
        !input_text(exchange, "text", REQUIRED, MESSAGE_LIMIT, &text) ||
        !input_sip_uri(exchange, "uri", OPTIONAL, &uri))
        return;

    const char *refusal = incident_check_open_to(&work.incident, &work.change);
    struct addressee to = find_addressee(&work, uri);
    if (!refusal && !to.uri) {
        respond_problem(exchange, 422,
                        uri ? "\"uri\" is no callback address of this incident."
                            : "The sender gave no SIP address to write to.");
        return;
    }
    if (!refusal) {
        change_note(&work.change, "message", "To %s: %s", to.uri, text);
        store_post_message(exchange->txn, &work.incident, to.call_id, to.uri, text);
        courier_look_soon(exchange->api->setup.courier);
    }
    work_finish(&work, refusal);
}
