#include "api/feed.h"

#include <inttypes.h>
#include <stdlib.h>

#include "api/alarms.h"
#include "api/presence.h"
#include "store/events.h"

enum { BATCH_LIMIT = 64 };

struct subscriber subscriber_begin(const struct exchange *exchange)
{
    struct subscriber subscriber = {
        .kind = exchange->credential.kind,
        .secret_hash = exchange->secret_hash,
        .after = exchange->stream_after,
    };

    buffer_add_text(&subscriber.output, "retry: 1000\n\n");
    return subscriber;
}

struct feed feed_begin(struct api *api)
{
    struct store *store = api->setup.store;
    bool is_away = store_is_shared(store) && !store_is_writable(store);
    struct txn *txn = is_away ? NULL : store_read_begin(store);

    return (struct feed){
        .api = api,
        .txn = txn,
        .newest = txn ? store_last_event_id(txn) : 0,
        .now = clock_monotonic(),
        .batch_after = -1,
    };
}

void feed_end(struct feed *feed)
{
    if (feed->txn)
        store_read_end(feed->api->setup.store, feed->txn);
    buffer_release(&feed->batch);
}

/* A gap means that events were trimmed, or that the id is not from this database. */
static void load_batch(struct feed *feed, int64_t after)
{
    event_list events = store_events_after(feed->txn, after, BATCH_LIMIT);

    buffer_clear(&feed->batch);
    feed->batch_after = after;
    if (events.count == 0 || events.items[0].id != after + 1) {
        buffer_format(&feed->batch, "id: %" PRId64 "\nevent: reset\ndata: {}\n\n", feed->newest);
        feed->batch_last = feed->newest;
        return;
    }
    for (size_t i = 0; i < events.count && feed->batch.size < MIB; i++) {
        const struct event *event = &events.items[i];

        buffer_format(&feed->batch, "id: %" PRId64 "\nevent: %s\ndata: ", event->id, event->name);
        buffer_add_text(&feed->batch, event->data);
        buffer_add_text(&feed->batch, "\n\n");
        feed->batch_last = event->id;
    }
}

static void add_heartbeat(struct feed *feed, struct subscriber *subscriber)
{
    json_t *data = json_pack("{s:o, s:I, s:o}", "time", json_time(clock_now()), "last_event_id",
                             (json_int_t)subscriber->after, "alarms", alarms_json(feed->api));
    char *text = json_dumps(data, JSON_COMPACT);

    if (text)
        buffer_format(&subscriber->output, "event: heartbeat\ndata: %s\n\n", text);
    free(text);
    json_decref(data);
    subscriber->heartbeat_due = feed->now + HEARTBEAT_INTERVAL;
}

static bool may_still_listen(struct feed *feed, const struct subscriber *subscriber)
{
    struct credential credential;

    if (!store_find_credential(feed->txn, subscriber->kind, subscriber->secret_hash, &credential))
        return false;
    presence_note(feed->api->presence, credential.user.name);
    return true;
}

/* While a shared database is away, a stream that ended could not be opened again to say so. */
static bool hold_on(struct feed *feed, struct subscriber *subscriber)
{
    if (feed->now >= subscriber->heartbeat_due && !store_is_writable(feed->api->setup.store))
        add_heartbeat(feed, subscriber);
    return subscriber->output.size > 0;
}

/* A stream that cannot be served truthfully is ended: silence must never pass for calm. */
bool feed_fill(struct feed *feed, struct subscriber *subscriber)
{
    bool heartbeat_due = feed->now >= subscriber->heartbeat_due;
    bool may_listen = feed->txn && (!heartbeat_due || may_still_listen(feed, subscriber));
    bool is_behind = subscriber->after != feed->newest;

    if (may_listen && is_behind && feed->batch_after != subscriber->after)
        load_batch(feed, subscriber->after);
    if (store_is_shared(feed->api->setup.store) && (!feed->txn || txn_failed(feed->txn)))
        return hold_on(feed, subscriber);
    if (!may_listen) {
        subscriber->ended = true;
        return true;
    }
    if (is_behind) {
        buffer_add(&subscriber->output, buffer_span(&feed->batch));
        subscriber->after = feed->batch_last;
    }
    if (heartbeat_due)
        add_heartbeat(feed, subscriber);

    if (txn_failed(feed->txn) || feed->batch.failed || subscriber->output.failed) {
        buffer_release(&subscriber->output);
        subscriber->ended = true;
    }
    return subscriber->output.size || subscriber->ended;
}
