#include "connection.h"

#include <sodium.h>
#include <stdlib.h>
#include <unistd.h>

#include "address.h"
#include "framer.h"
#include "queue.h"
#include "server.h"
#include "wire.h"

enum {
    MOST_ANSWERS_OWED = 256,
    MOST_HELD = 64 * 1024 * 1024, /* of all connections' input and output */
    SMALL = 16 * 1024,
    MOST_UNSENT = 256 * 1024,
    PAUSE = 500,   /* milliseconds of silence that end a body with no Content-Length */
    LINGER = 2000, /* milliseconds for which input is read and dropped before closing */
};

enum phase {
    RECEIVING,
    ANSWERING, /* what is owed, and nothing more */
    LINGERING, /* since closing with input unread would reset it, and destroy the last answer */
};

enum deadline {
    NO_DEADLINE,
    IDLE_DEADLINE,
    REQUEST_DEADLINE,
    PAUSE_DEADLINE,
    LINGER_DEADLINE,
};

struct connection {
    struct sip *sip;
    struct wire wire;
    union address peer;
    psapd_watch *watch;
    psapd_timer *timer;
    psapd_timer *next_turn;
    enum deadline deadline;
    enum phase phase;

    struct queue input;
    struct framer framer;
    bool is_unsized;
    struct queue output;
    size_t held;        /* of those two, as the plugin has counted it */
    size_t *neighbours; /* how many connections its address has */
    size_t answers_owed;
    bool is_advancing;
    TAILQ_ENTRY(connection) link;
};

static struct path path_of(struct connection *connection)
{
    return (struct path){
        .protocol = connection->wire.tls ? "tls" : "tcp",
        .peer = connection->peer,
        .connection = connection,
        .tls = connection->wire.tls,
    };
}

/* The struct stays for as long as an answer is owed on it. */
static void close_connection(struct connection *connection)
{
    struct sip *sip = connection->sip;

    if (connection->wire.descriptor >= 0) {
        TAILQ_REMOVE(&sip->connections, connection, link);
        sip->connection_count--;
        sip->bytes_held -= connection->held;
        --*connection->neighbours;
        sip->host->watch_free(connection->watch);
        sip->host->timer_free(connection->timer);
        sip->host->timer_free(connection->next_turn);
        wire_close(&connection->wire);
    }
    framer_reset(&connection->framer);
    queue_release(&connection->input);
    queue_release(&connection->output);
    if (connection->answers_owed == 0)
        free(connection);
}

static bool can_take_more(const struct connection *connection)
{
    return connection->phase == RECEIVING && connection->answers_owed < MOST_ANSWERS_OWED &&
           queue_bytes(&connection->output).size < MOST_UNSENT;
}

static void give_up_on_input(struct connection *connection, int status)
{
    if (status && connection->framer.has_head)
        server_reject(connection->sip, &connection->framer.message, path_of(connection), status);
    connection->phase = ANSWERING;
}

static void deliver(struct connection *connection)
{
    server_receive(connection->sip, &connection->framer.message, path_of(connection));
    framer_reset(&connection->framer);
    connection->deadline = NO_DEADLINE;
}

/* Returns whether another frame may follow in the input. */
static bool take_frame(struct connection *connection, bool has_paused)
{
    size_t used;
    enum frame frame = framer_next(&connection->framer, queue_bytes(&connection->input), &used);

    connection->is_unsized = frame == FRAME_UNSIZED;
    if (frame == FRAME_INCOMPLETE || (frame == FRAME_UNSIZED && !has_paused))
        return false;
    if (frame == FRAME_PING)
        connection_send(connection, bytes_of("\r\n"));
    if (frame == FRAME_MESSAGE) {
        struct message *message = &connection->framer.message;

        used += message_take_overhang(message, bytes_after(queue_bytes(&connection->input), used));
        message->raw.size = used;
    }
    if (frame == FRAME_MESSAGE || frame == FRAME_UNSIZED)
        deliver(connection);
    if (frame == FRAME_UNSIZED || frame == FRAME_NOT_SIP || frame == FRAME_TOO_LARGE)
        give_up_on_input(connection, frame == FRAME_TOO_LARGE ? 513 : 0);
    queue_drop(&connection->input, used);
    return true;
}

static void take_frames(struct connection *connection)
{
    bool took_any = false;

    while (can_take_more(connection) && take_frame(connection, connection->wire.ended))
        took_any = true;

    bool is_between_requests = took_any || queue_bytes(&connection->input).size == 0;
    if (can_take_more(connection) &&
        (connection->wire.ended || (connection->sip->draining && is_between_requests)))
        connection->phase = ANSWERING;
}

/* Returns whether that made room for requests that were being held back. */
static bool flush(struct connection *connection)
{
    bool was_full = !can_take_more(connection);
    size_t sent = 1;

    while (sent && queue_bytes(&connection->output).size && !connection->wire.broken) {
        sent = wire_write(&connection->wire, queue_bytes(&connection->output));
        queue_drop(&connection->output, sent);
    }
    return was_full && can_take_more(connection);
}

static enum deadline deadline_due(const struct connection *connection)
{
    if (connection->phase == LINGERING)
        return LINGER_DEADLINE;
    if (connection->is_unsized && connection->phase == RECEIVING)
        return PAUSE_DEADLINE;

    bool is_midway = queue_bytes(&connection->input).size || wire_is_handshaking(&connection->wire);
    return is_midway && can_take_more(connection) ? REQUEST_DEADLINE : IDLE_DEADLINE;
}

/* A request's deadline runs from its first byte, so that a trickle cannot keep it open. */
static void set_deadline(struct connection *connection)
{
    const struct sip *sip = connection->sip;
    enum deadline due = deadline_due(connection);
    int64_t delay = due == PAUSE_DEADLINE ? PAUSE : LINGER;

    if (due == connection->deadline && (due == REQUEST_DEADLINE || due == LINGER_DEADLINE))
        return;
    if (due == REQUEST_DEADLINE || due == IDLE_DEADLINE)
        delay = sip->host->option_number(sip->self,
                                         due == IDLE_DEADLINE ? "idle_timeout" : "request_timeout");
    connection->deadline = due;
    sip->host->timer_start(connection->timer, delay);
}

/* Returns whether the connection is over. */
static bool wind_down(struct connection *connection)
{
    struct wire *wire = &connection->wire;

    if (wire->broken || connection->input.failed || connection->output.failed)
        return true;
    if (connection->phase == LINGERING)
        return wire->ended;
    if (connection->phase == RECEIVING || connection->answers_owed ||
        queue_bytes(&connection->output).size)
        return false;

    bool may_send_more = queue_bytes(&connection->input).size || wire_has_unread_input(wire);
    wire_finish(wire);
    queue_release(&connection->input);
    connection->phase = LINGERING;
    return wire->ended || !may_send_more;
}

/* When all connections together hold too much, only those with small requests may go on. */
static bool holds_too_much(struct connection *connection)
{
    struct sip *sip = connection->sip;
    size_t before = connection->held;

    connection->held = queue_bytes(&connection->input).size + queue_bytes(&connection->output).size;
    sip->bytes_held += connection->held - before;
    if (sip->bytes_held <= MOST_HELD || connection->held <= before || connection->held <= SMALL)
        return false;
    sip->host->report_shedding(sip->self);
    return true;
}

/* Does all that can be done now, then closes the connection or sets what it waits for. */
static void advance(struct connection *connection)
{
    if (connection->is_advancing)
        return;
    connection->is_advancing = true;
    do
        take_frames(connection);
    while (flush(connection));
    connection->is_advancing = false;

    if (wind_down(connection) || holds_too_much(connection)) {
        close_connection(connection);
        return;
    }

    const struct wire *wire = &connection->wire;
    bool reads = (can_take_more(connection) || connection->phase == LINGERING) && !wire->ended;
    bool writes = queue_bytes(&connection->output).size || (reads && wire->read_needs_write);
    connection->sip->host->watch_set(connection->watch,
                                     (reads ? PSAPD_READABLE : 0) | (writes ? PSAPD_WRITABLE : 0));
    set_deadline(connection);
}

static void on_ready(void *context, int readiness)
{
    struct connection *connection = context;
    struct sip *sip = connection->sip;

    flush(connection); /* answers do not wait for more calls to be read */
    if (readiness & PSAPD_READABLE || connection->wire.read_needs_write) {
        size_t count = wire_read(&connection->wire, sip->scratch, sizeof sip->scratch);

        if (connection->phase == RECEIVING)
            queue_add(&connection->input, (bytes){sip->scratch, count});
        TAILQ_REMOVE(&sip->connections, connection, link);
        TAILQ_INSERT_TAIL(&sip->connections, connection, link);
    }
    advance(connection);
}

static void on_next_turn(void *context)
{
    advance(context);
}

static void on_deadline(void *context)
{
    struct connection *connection = context;
    const struct sip *sip = connection->sip;

    connection->is_advancing = true;
    if (connection->deadline == PAUSE_DEADLINE) {
        take_frame(connection, true);
    } else if (connection->deadline == REQUEST_DEADLINE) {
        sip->host->log(sip->self, PSAPD_WARNING, "%s did not finish its request in time",
                       address_with_port(&connection->peer).text);
        give_up_on_input(connection, 408);
    } else if (connection->phase == LINGERING || queue_bytes(&connection->output).size) {
        connection->wire.broken = true;
    } else if (connection->answers_owed == 0) {
        connection->phase = ANSWERING;
    }
    connection->is_advancing = false;
    advance(connection);
}

static size_t *neighbours_of(struct sip *sip, const union address *peer)
{
    const unsigned char *block = peer->any.sa_family == AF_INET
                                     ? (const unsigned char *)&peer->ipv4.sin_addr
                                     : peer->ipv6.sin6_addr.s6_addr;
    uint64_t hash;

    crypto_shorthash((unsigned char *)&hash, block, peer->any.sa_family == AF_INET ? 4 : 8,
                     sip->loop_key);
    return &sip->connections_by_address[hash % COUNT_OF(sip->connections_by_address)];
}

void connection_open(struct sip *sip, int descriptor, const union address *peer, bool with_tls)
{
    struct connection *connection = calloc(1, sizeof *connection);

    if (!connection) {
        close(descriptor);
        return;
    }
    connection->sip = sip;
    connection->peer = *peer;
    TAILQ_INSERT_TAIL(&sip->connections, connection, link);
    sip->connection_count++;
    connection->neighbours = neighbours_of(sip, peer);
    ++*connection->neighbours;

    connection->watch = sip->host->watch_new(sip->self, descriptor, on_ready, connection);
    connection->timer = sip->host->timer_new(sip->self, on_deadline, connection);
    connection->next_turn = sip->host->timer_new(sip->self, on_next_turn, connection);
    if (wire_open(&connection->wire, descriptor, with_tls ? sip->tls : NULL) && connection->watch &&
        connection->timer && connection->next_turn)
        on_ready(connection, PSAPD_READABLE);
    else
        close_connection(connection);
}

void connection_send(struct connection *connection, bytes response)
{
    if (!connection->wire.broken)
        queue_add(&connection->output, response);
}

void connection_hold(struct connection *connection)
{
    connection->answers_owed++;
}

void connection_flush_soon(struct connection *connection)
{
    if (connection->wire.descriptor >= 0)
        connection->sip->host->timer_start(connection->next_turn, 0);
}

/* Calls that were committed together are answered in one write. */
void connection_let_go(struct connection *connection)
{
    if (--connection->answers_owed)
        connection_flush_soon(connection);
    else
        advance(connection);
}

/* Of the address that has most connections; and there, one that is between requests. */
static size_t dispensability(const struct connection *connection)
{
    bool is_midway = queue_bytes(&connection->input).size || wire_is_handshaking(&connection->wire);

    return connection->answers_owed ? 0 : 2 * *connection->neighbours + !is_midway;
}

bool connections_make_room(struct sip *sip)
{
    struct connection *chosen = NULL;
    struct connection *each;
    size_t highest = 0;

    TAILQ_FOREACH (each, &sip->connections, link) {
        if (dispensability(each) > highest) {
            highest = dispensability(each);
            chosen = each;
        }
    }
    sip->host->report_shedding(sip->self);
    if (chosen)
        close_connection(chosen);
    return chosen != NULL;
}

void connections_drain(struct sip *sip)
{
    struct connection *connection = TAILQ_FIRST(&sip->connections);

    /* Each moves to the end as it reads what has already arrived, so they are counted. */
    for (size_t left = sip->connection_count; connection && left; left--) {
        struct connection *next = TAILQ_NEXT(connection, link);

        on_ready(connection, can_take_more(connection) ? PSAPD_READABLE : 0);
        connection = next;
    }
}

void connections_close_all(struct sip *sip)
{
    for (struct connection *next, *each = TAILQ_FIRST(&sip->connections); each; each = next) {
        next = TAILQ_NEXT(each, link);
        close_connection(each);
    }
}
