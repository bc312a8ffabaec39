/* Gives a notice to a notify plugin, again and again until that has delivered it. */
#include "base/clock.h"
#include "base/log.h"
#include "base/text.h"
#include "host/notifiers.h"
#include "outbox/recipients.h"

static void log_change(struct recipient *recipient, const char *failure)
{
    if (failure && !recipient->is_failing)
        log_warning("%s: a notice was not delivered, and is kept: %s", recipient->name, failure);
    else if (!failure && recipient->is_failing)
        log_info("%s: a notice was delivered again", recipient->name);
    recipient->is_failing = failure != NULL;
}

static void take_outcome(void *context, const char *failure)
{
    struct delivery *delivery = context;

    if (failure && !text_is_utf8(span_of(failure)))
        failure = "The plugin failed.";
    if (!delivery->setup->routing->host->is_stopping)
        log_change(delivery->recipient, failure);
    delivery_end(delivery, failure);
}

static void deliver(struct delivery *delivery)
{
    const struct notice *notice = &delivery->notice;
    struct notification *notification = delivery->state;
    struct time_text time = time_format(notice->created);

    *notification = (struct notification){.done = take_outcome, .context = delivery};
    plugin_notify(delivery->recipient->plugin,
                  (struct psapd_notice){.id = notice->message_id,
                                        .event = notice->event,
                                        .time = time.text,
                                        .json = notice->data},
                  notification);
}

static void settle(struct txn *txn, const struct delivery *delivery)
{
    if (delivery->notice.failure)
        store_defer_notice(txn, &delivery->notice);
    else
        store_remove_notice(txn, &delivery->notice);
}

const struct recipient_kind to_notifier = {
    .most_under_way = 32,
    .doublings = 6,
    .state_size = sizeof(struct notification),
    .deliver = deliver,
    .settle = settle,
};
