#include "outbox/courier.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/text.h"
#include "outbox/recipients.h"
#include "store/rounds.h"
#include "store/transfers.h"

enum { FAILURE_LIMIT = 1000, BUILT_IN_RECIPIENTS = 2 };

struct courier {
    struct courier_setup setup;
    atomic_bool has_stuck_notice;
    atomic_bool has_failed_transfer;
    struct event_watcher watcher;
    struct rounds rounds;
    size_t trips;
    size_t recipient_count;
    struct recipient recipients[];
};

static void discard(struct delivery *delivery)
{
    struct recipient *recipient = delivery->recipient;

    recipient->under_way--;
    if (recipient->kind->release)
        recipient->kind->release(delivery);
    arena_free(delivery->arena);
}

static void end_visit(void *context, bool stored)
{
    struct delivery *delivery = context;

    delivery->recipient->courier->trips--;
    delivery->after_trip(delivery, stored);
}

void delivery_visit_store(struct delivery *delivery, void (*work)(struct txn *txn, void *context),
                          void (*done)(struct delivery *delivery, bool stored))
{
    const struct host *host = delivery->setup->routing->host;

    if (host->is_stopping) {
        discard(delivery);
        return;
    }
    delivery->recipient->courier->trips++;
    delivery->after_trip = done;
    delivery->trip = (struct store_trip){.work = work, .done = end_visit, .context = delivery};
    store_send(delivery->setup->store, host->loop, &delivery->trip);
}

static void settle(struct txn *txn, void *context)
{
    const struct delivery *delivery = context;

    delivery->recipient->kind->settle(txn, delivery);
}

static void end_settling(struct delivery *delivery, bool stored)
{
    (void)stored; /* if not, it is due again once the store is back */
    courier_look_soon(delivery->recipient->courier);
    discard(delivery);
}

void delivery_end(struct delivery *delivery, const char *failure)
{
    struct notice *notice = &delivery->notice;
    int doublings = delivery->recipient->kind->doublings;

    if (failure) {
        notice->failure = arena_copy(delivery->arena, text_clip(span_of(failure), FAILURE_LIMIT));
        notice->due =
            clock_now() + (SECOND << (notice->attempts < doublings ? notice->attempts : doublings));
        notice->attempts++;
    }
    delivery_visit_store(delivery, settle, end_settling);
}

static void deliver(struct recipient *recipient, struct notice notice)
{
    struct arena *arena = arena_new();
    struct delivery *delivery = arena ? arena_alloc(arena, sizeof *delivery) : NULL;

    if (delivery) {
        notice.recipient = recipient->name;
        notice.message_id = arena_copy(arena, span_of(notice.message_id));
        notice.event = arena_copy(arena, span_of(notice.event));
        notice.data = arena_copy(arena, span_of(notice.data));
        notice.failure = NULL;
        *delivery = (struct delivery){&recipient->courier->setup, recipient, arena, notice,
                                      .state = arena_alloc(arena, recipient->kind->state_size)};
    }
    if (!delivery || arena_failed(arena)) {
        arena_free(arena);
        return;
    }
    recipient->under_way++;
    recipient->kind->deliver(delivery);
}

static void plan_round(void *context)
{
    struct courier *courier = context;

    for (size_t i = 0; i < courier->recipient_count; i++) {
        struct recipient *recipient = &courier->recipients[i];

        recipient->room = recipient->kind->most_under_way - recipient->under_way;
    }
}

/* On the writer thread. */
static void take_notices(struct txn *txn, struct arena *arena, void *context)
{
    struct courier *courier = context;
    int64_t oldest = store_oldest_notice(txn);

    courier->has_stuck_notice = oldest && oldest < clock_now() - courier->setup.alarm_after;
    courier->has_failed_transfer = store_has_failed_transfer(txn);
    for (size_t i = 0; i < courier->recipient_count; i++) {
        struct recipient *recipient = &courier->recipients[i];

        if (courier->rounds.starts_afresh)
            store_release_notices(txn, recipient->name);
        recipient->due = store_take_notices(txn, arena, recipient->name, recipient->room);
    }
}

static bool begin_deliveries(void *context)
{
    struct courier *courier = context;

    for (size_t i = 0; i < courier->recipient_count; i++) {
        struct recipient *recipient = &courier->recipients[i];

        for (size_t j = 0; j < recipient->due.count; j++)
            deliver(recipient, recipient->due.items[j]);
    }
    return false;
}

static void look_soon(void *context)
{
    courier_look_soon(context);
}

static void add_recipient(struct courier *courier, const struct recipient_kind *kind,
                          const char *name, struct plugin *plugin)
{
    courier->recipients[courier->recipient_count++] =
        (struct recipient){kind, name, plugin, .courier = courier};
}

struct courier *courier_start(struct courier_setup setup)
{
    const struct host *host = setup.routing->host;
    size_t most = BUILT_IN_RECIPIENTS + host->plugins.count;
    struct courier *courier = calloc(1, sizeof *courier + most * sizeof(struct recipient));

    if (!courier)
        return NULL;
    courier->setup = setup;
    add_recipient(courier, &to_centre, TRANSFER_RECIPIENT, NULL);
    add_recipient(courier, &to_sender, MESSAGE_RECIPIENT, NULL);
    for (size_t i = 0; i < host->plugins.count; i++) {
        struct plugin *plugin = host->plugins.items[i];

        if (plugin->notifier.notify)
            add_recipient(courier, &to_notifier, plugin->name, plugin);
    }
    courier->rounds = (struct rounds){
        .plan = plan_round, .take = take_notices, .begin = begin_deliveries, .context = courier};
    if (!rounds_init(&courier->rounds, setup.store, host->loop)) {
        free(courier);
        return NULL;
    }

    /* A centre's calls rarely go on by themselves, so for those the next round is soon enough. */
    courier->watcher = (struct event_watcher){.notify = look_soon, .context = courier};
    if (courier->recipient_count > BUILT_IN_RECIPIENTS || setup.routing->role != AS_PSAP)
        store_watch_events(setup.store, &courier->watcher);
    courier_look_soon(courier);
    return courier;
}

static bool awaits_delivery(const struct courier *courier)
{
    for (size_t i = 0; i < courier->recipient_count; i++) {
        if (courier->recipients[i].kind->is_awaited && courier->recipients[i].under_way)
            return !courier->setup.routing->host->is_stopping;
    }
    return false;
}

bool courier_drain(struct courier *courier)
{
    return rounds_drain(&courier->rounds) && courier->trips == 0 && !awaits_delivery(courier);
}

void courier_free(struct courier *courier)
{
    if (!courier)
        return;
    store_unwatch_events(courier->setup.store, &courier->watcher);
    rounds_release(&courier->rounds);
    free(courier);
}

void courier_look_soon(struct courier *courier)
{
    rounds_look_soon(&courier->rounds);
}

bool courier_has_stuck_notice(const struct courier *courier)
{
    return courier->has_stuck_notice;
}

bool courier_has_failed_transfer(const struct courier *courier)
{
    return courier->has_failed_transfer;
}
