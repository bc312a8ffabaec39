#include "outbox/forwarder.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/text.h"
#include "outbox/consignment.h"
#include "store/rounds.h"
#include "store/transfers.h"

/* Of each recipient. Pauses double from one second to 2 to the power of DOUBLINGS. */
enum { MOST_UNDER_WAY = 16, DOUBLINGS = 4, QUOTED_SIZE = 60, FAILURE_LIMIT = 1000 };

enum line { TRANSFERS, MESSAGES, LINE_COUNT };

/* It lives in its own arena. */
struct shipment {
    struct forwarder *forwarder;
    struct arena *arena;
    enum line line;
    struct delivery_result result;
    struct consignment consignment;
    struct forwarding forwarding;
    const char *text; /* of a message, and then the report on it */
    struct placing placing;
    struct store_trip trip;
};

struct forwarder {
    const struct routing *routing;
    struct store *store;
    struct registry *registry;
    struct event_watcher watcher;
    struct rounds rounds;
    size_t trips;
    size_t under_way[LINE_COUNT];
    size_t room[LINE_COUNT]; /* these two are of the current round */
    notice_list due[LINE_COUNT];
    atomic_bool is_failing;
};

static void end_shipment(struct shipment *shipment)
{
    shipment->forwarder->under_way[shipment->line]--;
    consignment_release(&shipment->consignment);
    arena_free(shipment->arena);
}

static void send_to_store(struct shipment *shipment, void (*work)(struct txn *txn, void *context),
                          void (*done)(void *context, bool stored))
{
    struct forwarder *forwarder = shipment->forwarder;

    if (forwarder->routing->host->is_stopping) {
        end_shipment(shipment);
        return;
    }
    forwarder->trips++;
    shipment->trip = (struct store_trip){.work = work, .done = done, .context = shipment};
    store_send(forwarder->store, forwarder->routing->host->loop, &shipment->trip);
}

/* On the writer thread. */
static void settle(struct txn *txn, void *context)
{
    const struct shipment *shipment = context;

    if (shipment->line == MESSAGES)
        store_settle_message(txn, &shipment->result.notice, shipment->text);
    else
        store_settle_transfer(txn, &shipment->result);
}

static void end_settling(void *context, bool stored)
{
    struct shipment *shipment = context;

    (void)stored; /* if not, it is due again when its lease ends */
    shipment->forwarder->trips--;
    forwarder_look_soon(shipment->forwarder);
    end_shipment(shipment);
}

static void fail_transfer(struct shipment *shipment, const char *why)
{
    struct notice *notice = &shipment->result.notice;

    notice->failure = text_shorten(shipment->arena, why, FAILURE_LIMIT);
    notice->due =
        clock_now() + (SECOND << (notice->attempts < DOUBLINGS ? notice->attempts : DOUBLINGS));
    notice->attempts++;
    send_to_store(shipment, settle, end_settling);
}

/* A refusal of a relayed request is about the request itself, which we may not change. */
static void end_forwarding(void *context)
{
    struct shipment *shipment = context;
    const struct tried_hop *final = shipment->forwarding.final;

    if (final && outcome_is_success(&final->outcome)) {
        shipment->result.centre = (struct pair){final->route.name, final->route.uri};
        send_to_store(shipment, settle, end_settling);
        return;
    }
    shipment->result.is_final = final && shipment->consignment.kind == ONWARD_RELAY;
    fail_transfer(shipment, forwarding_failure(&shipment->forwarding));
}

/* On the writer thread. */
static void load(struct txn *txn, void *context)
{
    struct shipment *shipment = context;

    consignment_load(&shipment->consignment, txn, &shipment->result.notice,
                     shipment->forwarder->routing->host->domain);
}

static void forward(void *context, bool is_loaded)
{
    struct shipment *shipment = context;
    struct forwarder *forwarder = shipment->forwarder;

    forwarder->trips--;
    shipment->forwarding = (struct forwarding){.routing = forwarder->routing,
                                               .arena = shipment->arena,
                                               .done = end_forwarding,
                                               .context = shipment};
    if (is_loaded &&
        consignment_prepare(&shipment->consignment, forwarder->registry, &shipment->forwarding))
        forwarding_begin(&shipment->forwarding);
    else
        fail_transfer(shipment, "The stored call cannot be read.");
}

static void end_message(void *context)
{
    struct shipment *shipment = context;
    struct arena *arena = shipment->arena;
    const struct outcome *outcome = &shipment->placing.outcome;
    const char *quoted = text_shorten(arena, shipment->text, QUOTED_SIZE);

    /* RFC 3428 section 4: a 202 comes from a gateway or a store, not from the recipient. */
    if (outcome->status == 202)
        shipment->text =
            arena_format(arena, "\"%s\" was taken by a gateway, to be delivered later.", quoted);
    else if (outcome_is_success(outcome))
        shipment->text = arena_format(arena, "\"%s\" was delivered.", quoted);
    else
        shipment->text = shipment->result.notice.failure = arena_format(
            arena, "\"%s\" was not delivered: %s.", quoted, outcome_text(arena, outcome));
    send_to_store(shipment, settle, end_settling);
}

/* No redirect is followed, since the URI is a stranger's. */
static void send_message(struct shipment *shipment)
{
    const struct routing *routing = shipment->forwarder->routing;
    json_t *data = json_stored(shipment->result.notice.data);
    const char *uri = span_of(json_keep(shipment->arena, data, "uri")).data;
    struct document text = document_of_text(json_keep(shipment->arena, data, "text"));
    struct parcel parcel = {.body = text.content};

    json_decref(data);
    shipment->text = text.content.data;
    parcel_add_header(&parcel, shipment->arena, "Content-Type", text.media_type);
    parcel_add_header(&parcel, shipment->arena, "Priority", "psap-callback"); /* RFC 7090 */
    shipment->placing = (struct placing){
        .arena = shipment->arena,
        .outgoing = {.next_hop = uri,
                     .target = uri,
                     .from = routing->own_uri,
                     .patience = 4 * routing->hop_timeout,
                     .timeout = 8 * routing->hop_timeout},
        .done = end_message,
        .context = shipment,
    };
    host_place(routing->host, &shipment->placing, &parcel);
}

static void ship(struct forwarder *forwarder, enum line line, struct notice notice)
{
    struct arena *arena = arena_new();
    struct shipment *shipment = arena ? arena_alloc(arena, sizeof *shipment) : NULL;

    if (!shipment) {
        arena_free(arena);
        return;
    }
    notice.recipient = line == MESSAGES ? MESSAGE_RECIPIENT : TRANSFER_RECIPIENT;
    notice.event = arena_copy(arena, span_of(notice.event));
    notice.data = arena_copy(arena, span_of(notice.data));
    notice.failure = notice.message_id = NULL;
    *shipment = (struct shipment){forwarder, arena, line, .result = {notice, .began = clock_now()},
                                  .consignment.arena = arena};
    forwarder->under_way[line]++;
    if (line == MESSAGES)
        send_message(shipment);
    else
        send_to_store(shipment, load, forward);
}

static void plan_round(void *context)
{
    struct forwarder *forwarder = context;

    for (int line = 0; line < LINE_COUNT; line++)
        forwarder->room[line] = MOST_UNDER_WAY - forwarder->under_way[line];
}

/* On the writer thread. */
static void take_notices(struct txn *txn, struct arena *arena, void *context)
{
    static const char *const recipients[LINE_COUNT] = {TRANSFER_RECIPIENT, MESSAGE_RECIPIENT};
    struct forwarder *forwarder = context;

    forwarder->is_failing = store_has_failed_transfer(txn);
    for (int line = 0; line < LINE_COUNT; line++) {
        if (!forwarder->rounds.has_had_round)
            store_release_notices(txn, recipients[line]);
        forwarder->due[line] =
            store_take_notices(txn, arena, recipients[line], forwarder->room[line]);
    }
}

static bool begin_shipments(void *context)
{
    struct forwarder *forwarder = context;

    for (enum line line = 0; line < LINE_COUNT; line++) {
        for (size_t i = 0; i < forwarder->due[line].count; i++)
            ship(forwarder, line, forwarder->due[line].items[i]);
    }
    return false;
}

static void look_soon(void *context)
{
    forwarder_look_soon(context);
}

struct forwarder *forwarder_start(const struct routing *routing, struct store *store,
                                  struct registry *registry)
{
    struct forwarder *forwarder = malloc(sizeof *forwarder);

    if (!forwarder)
        return NULL;
    *forwarder = (struct forwarder){
        .routing = routing,
        .store = store,
        .registry = registry,
        .watcher = {.notify = look_soon, .context = forwarder},
        .rounds = {plan_round, take_notices, begin_shipments, .context = forwarder},
    };
    if (!rounds_init(&forwarder->rounds, store, routing->host->loop)) {
        free(forwarder);
        return NULL;
    }

    /* A centre's calls rarely go on by themselves, so there the next round is soon enough. */
    if (routing->role != AS_PSAP)
        store_watch_events(store, &forwarder->watcher);
    forwarder_look_soon(forwarder);
    return forwarder;
}

/* An answer that is on its way is waited for, or the call would be sent twice. */
bool forwarder_drain(struct forwarder *forwarder)
{
    bool is_idle = forwarder->under_way[TRANSFERS] + forwarder->under_way[MESSAGES] == 0;

    return rounds_drain(&forwarder->rounds) && forwarder->trips == 0 &&
           (is_idle || forwarder->routing->host->is_stopping);
}

void forwarder_free(struct forwarder *forwarder)
{
    if (!forwarder)
        return;
    store_unwatch_events(forwarder->store, &forwarder->watcher);
    rounds_release(&forwarder->rounds);
    free(forwarder);
}

void forwarder_look_soon(struct forwarder *forwarder)
{
    rounds_look_soon(&forwarder->rounds);
}

bool forwarder_is_failing(const struct forwarder *forwarder)
{
    return forwarder->is_failing;
}
