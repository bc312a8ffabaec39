/* Sends a stored call to another centre, again and again until it is taken. */
#include "outbox/consignment.h"
#include "outbox/recipients.h"
#include "store/timeline.h"
#include "store/transfers.h"

struct shipment {
    struct consignment consignment;
    struct forwarding forwarding;
    struct delivery_result result;
};

/* A refusal of a relayed request is about the request itself, which we may not change. */
static void end_forwarding(void *context)
{
    struct delivery *delivery = context;
    struct shipment *shipment = delivery->state;
    const struct tried_hop *final = shipment->forwarding.final;

    if (final && outcome_is_success(&final->outcome)) {
        shipment->result.centre = (struct pair){final->route.name, final->route.uri};
        delivery_end(delivery, NULL);
        return;
    }
    shipment->result.is_final = final && shipment->consignment.kind == ONWARD_RELAY;
    delivery_end(delivery, span_of(forwarding_failure(&shipment->forwarding)).data);
}

static void forward(struct delivery *delivery, bool is_loaded)
{
    struct shipment *shipment = delivery->state;
    const struct courier_setup *setup = delivery->setup;

    shipment->forwarding = (struct forwarding){.routing = setup->routing,
                                               .arena = delivery->arena,
                                               .done = end_forwarding,
                                               .context = delivery};
    if (is_loaded &&
        consignment_prepare(&shipment->consignment, setup->registry, &shipment->forwarding))
        forwarding_begin(&shipment->forwarding);
    else
        delivery_end(delivery, "The stored call cannot be read.");
}

/* On the writer thread. */
static void load(struct txn *txn, void *context)
{
    struct delivery *delivery = context;
    struct shipment *shipment = delivery->state;

    shipment->result.last_step_id = store_last_step_id(txn);
    consignment_load(&shipment->consignment, txn, &delivery->notice,
                     delivery->setup->routing->host->domain);
}

static void deliver(struct delivery *delivery)
{
    struct shipment *shipment = delivery->state;

    shipment->consignment.arena = delivery->arena;
    shipment->result.notice = &delivery->notice;
    delivery_visit_store(delivery, load, forward);
}

static void settle(struct txn *txn, const struct delivery *delivery)
{
    const struct shipment *shipment = delivery->state;

    store_settle_transfer(txn, &shipment->result);
}

static void release(struct delivery *delivery)
{
    struct shipment *shipment = delivery->state;

    consignment_release(&shipment->consignment);
}

const struct recipient_kind to_centre = {
    .most_under_way = 16,
    .doublings = 4,
    .is_awaited = true,
    .state_size = sizeof(struct shipment),
    .deliver = deliver,
    .settle = settle,
    .release = release,
};
