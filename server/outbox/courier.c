#include "outbox/courier.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/log.h"
#include "base/text.h"
#include "host/notifiers.h"
#include "store/outbox.h"
#include "store/rounds.h"

/* Pauses double from one second to 2 to the power of DOUBLINGS. */
enum { MOST_UNDER_WAY = 32, DOUBLINGS = 6 };

struct recipient {
    struct plugin *plugin;
    size_t under_way;
    bool is_failing;
    size_t room; /* these two are of the current round */
    notice_list due;
};

struct courier {
    struct host *host;
    struct store *store;
    int64_t alarm_after;
    atomic_bool is_stuck;
    struct event_watcher watcher;
    struct rounds rounds;
    size_t trips;
    size_t recipient_count;
    struct recipient recipients[];
};

struct delivery {
    struct courier *courier;
    struct recipient *recipient;
    struct notice notice; /* without its texts */
    struct notification notification;
    struct error failure;
    struct store_trip trip;
};

/* On the writer thread. */
static void store_outcome(struct txn *txn, void *context)
{
    const struct delivery *delivery = context;

    if (delivery->notice.failure)
        store_defer_notice(txn, &delivery->notice);
    else
        store_remove_notice(txn, &delivery->notice);
}

static void end_delivery(void *context, bool stored)
{
    struct delivery *delivery = context;

    (void)stored; /* if not, it is due again when its lease ends */
    delivery->recipient->under_way--;
    delivery->courier->trips--;
    courier_look_soon(delivery->courier);
    free(delivery);
}

static void log_change(struct recipient *recipient, const char *failure)
{
    if (failure && !recipient->is_failing)
        log_warning("%s: a notice was not delivered, and is kept: %s", recipient->plugin->name,
                    failure);
    else if (!failure && recipient->is_failing)
        log_info("%s: a notice was delivered again", recipient->plugin->name);
    recipient->is_failing = failure != NULL;
}

static void take_outcome(void *context, const char *failure)
{
    struct delivery *delivery = context;
    struct courier *courier = delivery->courier;
    struct notice *notice = &delivery->notice;

    if (courier->rounds.is_stopping) {
        free(delivery);
        return;
    }
    log_change(delivery->recipient, failure);
    if (failure) {
        error_set(&delivery->failure, "%.*s",
                  SPAN_ARGS(text_is_utf8(span_of(failure)) ? text_clip(span_of(failure), 500)
                                                           : span_of("The plugin failed.")));
        notice->failure = delivery->failure.text;
        notice->due =
            clock_now() + (SECOND << (notice->attempts < DOUBLINGS ? notice->attempts : DOUBLINGS));
        notice->attempts++;
    }
    courier->trips++;
    delivery->trip =
        (struct store_trip){.work = store_outcome, .done = end_delivery, .context = delivery};
    store_send(courier->store, courier->host->loop, &delivery->trip);
}

static void deliver(struct courier *courier, struct recipient *recipient,
                    const struct notice *notice)
{
    struct delivery *delivery = malloc(sizeof *delivery);
    struct time_text time = time_format(notice->created);

    if (!delivery)
        return;
    *delivery = (struct delivery){
        .courier = courier,
        .recipient = recipient,
        .notice = {.id = notice->id,
                   .recipient = recipient->plugin->name,
                   .incident_id = notice->incident_id,
                   .attempts = notice->attempts},
        .notification = {.done = take_outcome, .context = delivery},
    };
    recipient->under_way++;
    plugin_notify(recipient->plugin,
                  (struct psapd_notice){.id = notice->message_id,
                                        .event = notice->event,
                                        .time = time.text,
                                        .json = notice->data},
                  &delivery->notification);
}

static void plan_round(void *context)
{
    struct courier *courier = context;

    for (size_t i = 0; i < courier->recipient_count; i++)
        courier->recipients[i].room = MOST_UNDER_WAY - courier->recipients[i].under_way;
}

/* On the writer thread. */
static void take_notices(struct txn *txn, struct arena *arena, void *context)
{
    struct courier *courier = context;
    int64_t oldest = store_oldest_notice(txn);

    courier->is_stuck = oldest && oldest < clock_now() - courier->alarm_after;
    for (size_t i = 0; i < courier->recipient_count; i++) {
        struct recipient *recipient = &courier->recipients[i];

        if (!courier->rounds.has_had_round)
            store_release_notices(txn, recipient->plugin->name);
        recipient->due = store_take_notices(txn, arena, recipient->plugin->name, recipient->room);
    }
}

static bool begin_deliveries(void *context)
{
    struct courier *courier = context;

    for (size_t i = 0; i < courier->recipient_count; i++) {
        struct recipient *recipient = &courier->recipients[i];

        for (size_t j = 0; j < recipient->due.count; j++)
            deliver(courier, recipient, &recipient->due.items[j]);
    }
    return false;
}

static void look_soon(void *context)
{
    courier_look_soon(context);
}

struct courier *courier_start(struct host *host, struct store *store, int64_t alarm_after)
{
    struct courier *courier =
        calloc(1, sizeof *courier + host->plugins.count * sizeof(struct recipient));

    if (!courier)
        return NULL;
    courier->host = host;
    courier->store = store;
    courier->alarm_after = alarm_after;
    for (size_t i = 0; i < host->plugins.count; i++) {
        if (host->plugins.items[i]->notifier.notify)
            courier->recipients[courier->recipient_count++].plugin = host->plugins.items[i];
    }
    courier->rounds = (struct rounds){
        .plan = plan_round, .take = take_notices, .begin = begin_deliveries, .context = courier};
    if (!rounds_init(&courier->rounds, store, host->loop)) {
        free(courier);
        return NULL;
    }
    courier->watcher = (struct event_watcher){.notify = look_soon, .context = courier};
    if (courier->recipient_count)
        store_watch_events(store, &courier->watcher);
    courier_look_soon(courier);
    return courier;
}

bool courier_drain(struct courier *courier)
{
    return rounds_drain(&courier->rounds) && courier->trips == 0;
}

void courier_free(struct courier *courier)
{
    if (!courier)
        return;
    store_unwatch_events(courier->store, &courier->watcher);
    rounds_release(&courier->rounds);
    free(courier);
}

void courier_look_soon(struct courier *courier)
{
    rounds_look_soon(&courier->rounds);
}

bool courier_is_stuck(const struct courier *courier)
{
    return courier->is_stuck;
}
