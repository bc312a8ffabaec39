/* Sends a call taker's text to a sender, once, and reports what became of it. */
#include "base/json.h"
#include "base/text.h"
#include "formats/document.h"
#include "host/placing.h"
#include "outbox/recipients.h"
#include "store/transfers.h"

enum { QUOTED_SIZE = 60 };

struct text_message {
    const char *text;
    struct placing placing;
    const char *report;
};

static const char *fate_of(struct arena *arena, const struct outcome *outcome)
{
    /* RFC 3428 section 4: a 202 comes from a gateway or a store, not from the recipient. */
    if (outcome->status == 202)
        return "taken by a gateway, to be delivered later";
    if (outcome_is_success(outcome))
        return "delivered";
    return arena_format(arena, "not delivered: %s", outcome_text(arena, outcome));
}

static void take_outcome(void *context)
{
    struct delivery *delivery = context;
    struct arena *arena = delivery->arena;
    struct text_message *message = delivery->state;
    const struct outcome *outcome = &message->placing.outcome;

    message->report =
        arena_format(arena, "\"%s\" was %s.", text_shorten(arena, message->text, QUOTED_SIZE),
                     fate_of(arena, outcome));
    delivery_end(delivery, outcome_is_success(outcome) ? NULL : message->report);
}

/* No redirect is followed, since the URI is a stranger's. */
static void deliver(struct delivery *delivery)
{
    const struct routing *routing = delivery->setup->routing;
    struct text_message *message = delivery->state;
    struct arena *arena = delivery->arena;
    json_t *data = json_stored(delivery->notice.data);
    const char *uri = span_of(json_keep(arena, data, "uri")).data;
    struct document text = document_of_text(json_keep(arena, data, "text"));
    struct parcel parcel = {.body = text.content};

    json_decref(data);
    message->text = text.content.data;
    parcel_add_header(&parcel, arena, "Content-Type", text.media_type);
    parcel_add_header(&parcel, arena, "Priority", "psap-callback"); /* RFC 7090 */
    message->placing = (struct placing){
        .arena = arena,
        .outgoing = {.next_hop = uri,
                     .target = uri,
                     .from = routing->own_uri,
                     .patience = 4 * routing->hop_timeout,
                     .timeout = 8 * routing->hop_timeout},
        .done = take_outcome,
        .context = delivery,
    };
    host_place(routing->host, &message->placing, &parcel);
}

static void settle(struct txn *txn, const struct delivery *delivery)
{
    const struct text_message *message = delivery->state;

    store_settle_message(txn, &delivery->notice, message->report);
}

const struct recipient_kind to_sender = {
    .most_under_way = 16,
    .is_awaited = true,
    .state_size = sizeof(struct text_message),
    .deliver = deliver,
    .settle = settle,
};
