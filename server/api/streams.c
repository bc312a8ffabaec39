#include "api/streams.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "api/feed.h"
#include "api/handlers.h"
#include "base/clock.h"
#include "store/events.h"

struct stream {
    struct streams *streams;
    struct MHD_Connection *connection;
    struct subscriber subscriber;
    size_t sent; /* of the subscriber's output */
    struct stream *next;
};

struct streams {
    struct api *api;
    pthread_t pump;
    struct event_watcher watcher;
    atomic_size_t open_count;

    pthread_mutex_t lock; /* for all that follows */
    pthread_cond_t changed;
    struct stream *hungry;
    bool has_news; /* an event was committed, or a stream became hungry */
    bool stopping;
};

void events_get(struct exchange *exchange)
{
    const char *header = exchange_header(exchange, "Last-Event-ID");
    const char *resume =
        header && *header ? header : pair_find(&exchange->query, "last_event_id", 0);

    if (!resume)
        exchange->stream_after = store_last_event_id(exchange->txn);
    else if (!span_to_integer(span_of(resume), &exchange->stream_after))
        exchange->stream_after = INT64_MAX; /* no event of ours, so it is told to reset */

    respond(exchange, 200, "text/event-stream", span_of(""));
    exchange->is_stream = true;
    exchange_add_header(exchange, "X-Accel-Buffering", "no"); /* for nginx in front */
}

static ssize_t send_output(void *context, uint64_t position, char *place, size_t room)
{
    struct stream *stream = context;
    struct streams *streams = stream->streams;
    struct span unsent =
        span_limit(span_skip(buffer_span(&stream->subscriber.output), stream->sent), room);

    (void)position;
    if (unsent.size) {
        memcpy(place, unsent.data, unsent.size);
        stream->sent += unsent.size;
        return (ssize_t)unsent.size;
    }
    buffer_release(&stream->subscriber.output);
    stream->sent = 0;

    pthread_mutex_lock(&streams->lock);
    bool ended = stream->subscriber.ended || streams->stopping;
    if (!ended) {
        MHD_suspend_connection(stream->connection);
        stream->next = streams->hungry;
        streams->hungry = stream;
        streams->has_news = true;
        pthread_cond_signal(&streams->changed);
    }
    pthread_mutex_unlock(&streams->lock);
    return ended ? MHD_CONTENT_READER_END_OF_STREAM : 0;
}

static void free_stream(void *context)
{
    struct stream *stream = context;

    stream->streams->open_count--;
    buffer_release(&stream->subscriber.output);
    free(stream);
}

struct MHD_Response *streams_open(struct streams *streams, struct MHD_Connection *connection,
                                  const struct exchange *exchange)
{
    struct stream *stream = malloc(sizeof *stream);

    if (!stream)
        return NULL;
    *stream = (struct stream){streams, connection, subscriber_begin(exchange), 0, NULL};
    streams->open_count++;

    struct MHD_Response *response = MHD_create_response_from_callback(
        MHD_SIZE_UNKNOWN, 16 * KIB, send_output, stream, free_stream);
    if (!response)
        free_stream(stream);
    return response;
}

/* Takes over the streams that have become hungry, and says whether to go on. */
static bool wait_for_news(struct streams *streams, struct stream **held)
{
    struct timespec tick = clock_deadline(clock_monotonic() + HEARTBEAT_INTERVAL / 4);

    pthread_mutex_lock(&streams->lock);
    while (!streams->has_news && !streams->stopping &&
           pthread_cond_timedwait(&streams->changed, &streams->lock, &tick) == 0)
        continue;
    streams->has_news = false;
    while (streams->hungry) {
        struct stream *stream = streams->hungry;

        streams->hungry = stream->next;
        stream->next = *held;
        *held = stream;
    }
    bool stopping = streams->stopping;
    pthread_mutex_unlock(&streams->lock);
    return !stopping;
}

static void refill(struct streams *streams, struct stream **held)
{
    struct feed feed = feed_begin(streams->api);

    while (*held) {
        struct stream *stream = *held;

        if (feed_fill(&feed, &stream->subscriber)) {
            *held = stream->next;
            MHD_resume_connection(stream->connection);
        } else {
            held = &stream->next;
        }
    }
    feed_end(&feed);
}

static void *pump(void *context)
{
    struct streams *streams = context;
    struct stream *held = NULL;

    while (wait_for_news(streams, &held)) {
        if (held)
            refill(streams, &held);
    }
    for (struct stream *next; held; held = next) {
        next = held->next;
        MHD_resume_connection(held->connection);
    }
    return NULL;
}

static void signal_pump(struct streams *streams, bool *flag)
{
    pthread_mutex_lock(&streams->lock);
    *flag = true;
    pthread_cond_signal(&streams->changed);
    pthread_mutex_unlock(&streams->lock);
}

static void on_events(void *context)
{
    struct streams *streams = context;

    if (streams->open_count > 0)
        signal_pump(streams, &streams->has_news);
}

struct streams *streams_start(struct api *api)
{
    struct streams *streams = calloc(1, sizeof *streams);

    if (!streams)
        return NULL;
    streams->api = api;
    pthread_mutex_init(&streams->lock, NULL);
    clock_condition_init(&streams->changed);
    if (pthread_create(&streams->pump, NULL, pump, streams) != 0) {
        streams_free(streams);
        return NULL;
    }
    streams->watcher = (struct event_watcher){.notify = on_events, .context = streams};
    store_watch_events(api->setup.store, &streams->watcher);
    return streams;
}

void streams_stop(struct streams *streams)
{
    if (!streams)
        return;
    store_unwatch_events(streams->api->setup.store, &streams->watcher);
    signal_pump(streams, &streams->stopping);
    pthread_join(streams->pump, NULL);
}

void streams_free(struct streams *streams)
{
    if (!streams)
        return;
    pthread_cond_destroy(&streams->changed);
    pthread_mutex_destroy(&streams->lock);
    free(streams);
}
