#include "exchange.h"

#include <errno.h>

#include "address.h"
#include "fields.h"
#include "trust.h"

enum { T1 = 500, T2 = 4000 };

static void fail(struct exchange *exchange, const char *why)
{
    exchange->failure = why;
    exchange->done(exchange->context, NULL);
}

/* Returns whether that was the end, after which the exchange may be gone. */
static bool take_response(struct exchange *exchange, const struct message *message)
{
    bytes via = via_read_top(message).text;

    if (message->status < 100 ||
        (via.size && !memmem(via.data, via.size, exchange->branch, strlen(exchange->branch))))
        return false;
    if (message->status < 200) {
        exchange->is_proceeding = true;
        return false;
    }
    exchange->done(exchange->context, message);
    return true;
}

static void send_datagram(void *context)
{
    struct exchange *exchange = context;
    bytes request = queue_bytes(&exchange->request);

    if (send(exchange->wire.descriptor, request.data, request.size, 0) < 0 && errno != EAGAIN) {
        fail(exchange, strerror(errno));
        return;
    }
    exchange->is_established = true;
    exchange->sip->host->timer_start(exchange->repeat, exchange->interval);
    exchange->interval =
        exchange->is_proceeding || exchange->interval * 2 > T2 ? T2 : exchange->interval * 2;
}

static void receive_datagram(void *context, int readiness)
{
    struct exchange *exchange = context;
    struct sip *sip = exchange->sip;
    ssize_t size = recv(exchange->wire.descriptor, sip->scratch, sizeof sip->scratch, 0);
    struct message message;

    (void)readiness;
    if (size < 0 && errno != EAGAIN && errno != EINTR) {
        fail(exchange, strerror(errno));
    } else if (size > 0 && message_parse(&message, (bytes){sip->scratch, (size_t)size})) {
        take_response(exchange, &message);
        message_release(&message);
    }
}

/* Returns whether that was the end. */
static bool take_frames(struct exchange *exchange)
{
    for (size_t used;; queue_drop(&exchange->input, used)) {
        enum frame frame = framer_next(&exchange->framer, queue_bytes(&exchange->input), &used);

        if (frame == FRAME_INCOMPLETE)
            return false;
        if (frame == FRAME_NOT_SIP || frame == FRAME_TOO_LARGE) {
            fail(exchange, "what it sent is no SIP response");
            return true;
        }
        if (exchange->framer.has_head && take_response(exchange, &exchange->framer.message))
            return true;
        framer_reset(&exchange->framer);
    }
}

static int connection_error(const struct exchange *exchange)
{
    int cause = 0;
    socklen_t size = sizeof cause;

    return getsockopt(exchange->wire.descriptor, SOL_SOCKET, SO_ERROR, &cause, &size) ? errno
                                                                                      : cause;
}

static const char *why_broken(const struct exchange *exchange)
{
    const char *objection = trust_objection(&exchange->wire);

    if (objection)
        return objection;
    return exchange->is_established ? "it closed the connection" : "the TLS handshake failed";
}

/* Reading comes first, since a server may answer and close before it has read all of a request. */
static void move_stream(struct exchange *exchange)
{
    struct sip *sip = exchange->sip;
    struct wire *wire = &exchange->wire;
    bytes unsent = bytes_after(queue_bytes(&exchange->request), exchange->sent);
    size_t count = wire_read(wire, sip->scratch, sizeof sip->scratch);

    queue_add(&exchange->input, (bytes){sip->scratch, count});
    if (take_frames(exchange))
        return;
    if (wire->broken || wire->ended) {
        /* Under TLS 1.3, a server objects to our certificate only after our handshake is over. */
        exchange->is_established &= !(wire->tls && wire->broken && !exchange->is_proceeding);
        fail(exchange, why_broken(exchange));
        return;
    }
    exchange->is_established |= !wire_is_handshaking(wire);
    if (exchange->is_established && unsent.size)
        exchange->sent += wire_write(wire, unsent);

    bool writes = wire->read_needs_write || (exchange->is_established &&
                                             exchange->sent < queue_bytes(&exchange->request).size);
    sip->host->watch_set(exchange->watch, PSAPD_READABLE | (writes ? PSAPD_WRITABLE : 0));
}

static void on_stream_ready(void *context, int readiness)
{
    struct exchange *exchange = context;
    int cause = exchange->is_connected ? 0 : connection_error(exchange);

    (void)readiness;
    exchange->is_connected = true;
    if (cause)
        fail(exchange, strerror(cause));
    else
        move_stream(exchange);
}

static bool begin_connecting(struct exchange *exchange)
{
    const union address *address = &exchange->destination.address;
    int type = exchange->destination.protocol == UDP ? SOCK_DGRAM : SOCK_STREAM;
    int descriptor = socket(address->any.sa_family, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    socklen_t size = sizeof exchange->local;

    exchange->wire.descriptor = descriptor;
    return descriptor >= 0 && wire_open(&exchange->wire, descriptor, NULL) &&
           (connect(descriptor, &address->any, address_size(address)) == 0 ||
            errno == EINPROGRESS) &&
           getsockname(descriptor, &exchange->local.any, &size) == 0;
}

bool exchange_open(struct exchange *exchange)
{
    struct sip *sip = exchange->sip;
    enum protocol protocol = exchange->destination.protocol;

    if (!begin_connecting(exchange)) {
        exchange->failure = strerror(errno);
        return false;
    }
    exchange->interval = T1;
    exchange->repeat = sip->host->timer_new(sip->self, send_datagram, exchange);
    exchange->watch =
        sip->host->watch_new(sip->self, exchange->wire.descriptor,
                             protocol == UDP ? receive_datagram : on_stream_ready, exchange);
    if (!exchange->repeat || !exchange->watch ||
        (protocol == TLS && !trust_connect(sip, &exchange->wire, exchange->server_name))) {
        exchange->failure = "out of memory";
        return false;
    }
    sip->host->watch_set(exchange->watch, protocol == UDP ? PSAPD_READABLE : PSAPD_WRITABLE);
    if (protocol == UDP)
        sip->host->timer_start(exchange->repeat, 0);
    return true;
}

void exchange_close(struct exchange *exchange)
{
    if (!exchange->sip)
        return;
    exchange->sip->host->watch_free(exchange->watch);
    exchange->sip->host->timer_free(exchange->repeat);
    if (exchange->wire.tls && !exchange->wire.broken)
        wire_finish(&exchange->wire);
    wire_close(&exchange->wire);
    framer_reset(&exchange->framer);
    queue_release(&exchange->input);
    queue_release(&exchange->request);
    *exchange = (struct exchange){0};
}
