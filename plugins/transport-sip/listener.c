#include "listener.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "common/descriptors.h"
#include "connection.h"

enum { ACCEPTS_PER_TURN = 64, REST = 100, WARNING_INTERVAL = 60000 };

struct listener {
    struct sip *sip;
    int descriptor;
    bool with_tls;
    psapd_watch *watch;
    psapd_timer *rest;
    int64_t quiet_until;
    struct listener *next;
};

/* A new caller may have an emergency, and one who has long been silent can connect again. */
static bool make_room(struct listener *listener, const char *why)
{
    struct sip *sip = listener->sip;
    int64_t now = sip->host->clock();

    if (now >= listener->quiet_until) {
        listener->quiet_until = now + WARNING_INTERVAL;
        sip->host->log(sip->self, PSAPD_WARNING, "%s: closing the quietest connections", why);
    }
    return connections_make_room(sip);
}

static bool accept_one(struct listener *listener)
{
    struct sip *sip = listener->sip;
    size_t cap =
        connections_allowed((size_t)sip->host->option_number(sip->self, "max_connections"), 2);
    union address peer;
    socklen_t size = sizeof peer;
    int descriptor = accept4(listener->descriptor, &peer.any, &size, SOCK_NONBLOCK | SOCK_CLOEXEC);

    if (descriptor < 0) {
        bool is_exhausted =
            errno == EMFILE || errno == ENFILE || errno == ENOBUFS || errno == ENOMEM;

        /* The socket stays readable, so without a rest the loop would spin. */
        if (is_exhausted && !make_room(listener, "out of descriptors")) {
            sip->host->watch_set(listener->watch, 0);
            sip->host->timer_start(listener->rest, REST);
        }
        return false;
    }
    if (sip->connection_count >= cap && !make_room(listener, "too many connections"))
        close(descriptor);
    else
        connection_open(sip, descriptor, &peer, listener->with_tls);
    return true;
}

static void on_readable(void *context, int readiness)
{
    (void)readiness;
    for (int count = 0; count < ACCEPTS_PER_TURN && accept_one(context); count++)
        continue;
}

static void begin_accepting(void *context)
{
    struct listener *listener = context;

    listener->sip->host->watch_set(listener->watch, PSAPD_READABLE);
}

bool listener_open(struct sip *sip, const char *endpoint, bool with_tls)
{
    const struct psapd_host *host = sip->host;
    struct listener *listener = malloc(sizeof *listener);

    if (!listener)
        return host->fail(sip->self, "out of memory");
    *listener = (struct listener){
        .sip = sip,
        .descriptor = host->listen(sip->self, PSAPD_STREAM, with_tls ? "tls" : "tcp", endpoint),
        .with_tls = with_tls,
        .next = sip->listeners,
    };
    sip->listeners = listener;
    if (listener->descriptor < 0)
        return false;

    listener->watch = host->watch_new(sip->self, listener->descriptor, on_readable, listener);
    listener->rest = host->timer_new(sip->self, begin_accepting, listener);
    if (!listener->watch || !listener->rest)
        return host->fail(sip->self, "out of memory");
    begin_accepting(listener);
    return true;
}

void listeners_close_all(struct sip *sip)
{
    for (struct listener *next; sip->listeners; sip->listeners = next) {
        next = sip->listeners->next;
        sip->host->watch_free(sip->listeners->watch);
        sip->host->timer_free(sip->listeners->rest);
        if (sip->listeners->descriptor >= 0)
            close(sip->listeners->descriptor);
        free(sip->listeners);
    }
}
