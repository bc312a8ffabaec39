#include "server.h"

#include <stdlib.h>

#include "address.h"
#include "connection.h"
#include "request.h"
#include "response.h"
#include "transactions.h"

#define ALLOW "Allow: MESSAGE, OPTIONS, ACK, CANCEL\r\n"

/* RFC 4320: no 100 before a sender's retransmissions have slowed to T2, and no silence after. */
enum { WAITER_LIMIT = 4, TRYING_AFTER = 3500 };

/* A copy of a request that waits for its transaction's answer. */
struct waiter {
    struct path path;
    struct queue echo;
    struct queue headers; /* that SIP adds to whatever intake answers */
    psapd_timer *trying;
    struct waiter *next;
};

struct arrival {
    struct sip *sip;
    const struct message *request;
    struct path path;
    struct via via;
    struct transaction_key key;
};

/* The IANA registry of SIP methods, less those that are served. */
static bool is_known_method(bytes method)
{
    static const char *const methods[] = {"BYE",     "INFO",  "INVITE",   "NOTIFY",    "PRACK",
                                          "PUBLISH", "REFER", "REGISTER", "SUBSCRIBE", "UPDATE"};

    for (size_t i = 0; i < COUNT_OF(methods); i++) {
        if (bytes_are(method, methods[i]))
            return true;
    }
    return false;
}

static struct arrival arrival_of(struct sip *sip, const struct message *request, struct path path)
{
    struct arrival arrival = {sip, request, path, via_read_top(request), {{0}, 0}};

    /* RFC 3261 section 18.2.2, and RFC 3581. The address is always the source's. */
    if (arrival.via.has_rport || !arrival.via.is_readable)
        arrival.path.reply_port = address_port(&path.peer);
    else
        arrival.path.reply_port = arrival.via.port ? arrival.via.port : 5060;
    arrival.key = transaction_key(sip->transactions, request, &arrival.via);
    return arrival;
}

static void echo_request(struct queue *echo, const struct arrival *arrival)
{
    response_echo(echo, arrival->request, &arrival->via, &arrival->path.peer,
                  arrival->key.identity[1]);
}

static void reply(const struct arrival *arrival, bytes outcome)
{
    struct queue echo = {0};

    echo_request(&echo, arrival);
    if (!echo.failed)
        response_send(&arrival->path, outcome, queue_bytes(&echo));
    queue_release(&echo);
}

static void decide_options(const struct sip *sip, const struct message *request,
                           struct queue *outcome)
{
    const struct psapd_host *host = sip->host;
    struct queue unsupported = {0};

    if (request_asks_too_much(sip, request, &unsupported))
        response_status(outcome, 420, NULL);
    else
        response_status(outcome, host->is_ready(sip->self) ? 200 : 503, NULL);
    queue_add(outcome, queue_bytes(&unsupported));
    queue_format(outcome, ALLOW "Accept: %s\r\nAccept-Encoding: %s\r\nSupported: geolocation\r\n",
                 host->accepted_types(sip->self), host->accepted_encodings(sip->self));
    queue_release(&unsupported);
}

/*
 * Every method but MESSAGE has its final response at once. An INVITE thus gets no 100, and its
 * sender repeats it until that response arrives, which does the work of Timer G.
 */
static void decide(const struct arrival *arrival, struct queue *outcome)
{
    struct sip *sip = arrival->sip;
    const struct message *request = arrival->request;
    const char *voice_uri = sip->host->option(sip->self, "voice_uri");
    const char *missing = request_missing_field(request);

    if (!bytes_are_any_case(request->version, "SIP/2.0")) {
        response_status(outcome, 505, NULL);
    } else if (missing) {
        queue_format(outcome, "SIP/2.0 400 Missing %s\r\n", missing);
    } else if (bytes_are(request->method, "OPTIONS")) {
        decide_options(sip, request, outcome);
    } else if (bytes_are(request->method, "CANCEL")) {
        bool is_known = transaction_is_known(sip->transactions, arrival->key, sip->host->clock());

        response_status(outcome, is_known ? 200 : 481, NULL);
    } else if (bytes_are(request->method, "INVITE") && voice_uri) {
        response_status(outcome, 302, NULL);
        queue_format(outcome, "Contact: <%s>\r\n", voice_uri);
    } else {
        response_status(outcome, is_known_method(request->method) ? 405 : 501, NULL);
        queue_add(outcome, bytes_of(ALLOW));
    }
}

static void serve_at_once(const struct arrival *arrival)
{
    struct sip *sip = arrival->sip;
    struct queue outcome = {0};

    decide(arrival, &outcome);

    struct transaction *transaction =
        outcome.failed ? NULL : transaction_begin(sip->transactions, arrival->key);
    if (transaction) {
        reply(arrival, queue_bytes(&outcome));
        transaction_complete(sip->transactions, transaction, queue_bytes(&outcome),
                             sip->host->clock());
    }
    queue_release(&outcome);
}

static void say_trying(void *context)
{
    const struct waiter *waiter = context;

    if (!waiter->echo.failed)
        response_send(&waiter->path, bytes_of("SIP/2.0 100 Trying\r\n"),
                      queue_bytes(&waiter->echo));
    if (waiter->path.connection)
        connection_flush_soon(waiter->path.connection);
}

/* A datagram that is repeated will be answered by the response to the first. */
static void add_waiter(struct transaction *transaction, const struct arrival *arrival)
{
    const struct psapd_host *host = arrival->sip->host;
    size_t count = 0;

    for (const struct waiter *each = transaction->waiters; each; each = each->next)
        count++;
    if (count >= (arrival->path.connection ? WAITER_LIMIT : 1))
        return;

    struct waiter *waiter = calloc(1, sizeof *waiter);
    if (!waiter)
        return;
    waiter->path = arrival->path;
    waiter->next = transaction->waiters;
    transaction->waiters = waiter;
    echo_request(&waiter->echo, arrival);
    request_asks_too_much(arrival->sip, arrival->request, &waiter->headers);
    if (host->is_proxy(arrival->sip->self))
        waiter->trying = host->timer_new(arrival->sip->self, say_trying, waiter);
    if (waiter->trying)
        host->timer_start(waiter->trying, TRYING_AFTER);
    if (waiter->path.connection)
        connection_hold(waiter->path.connection);
}

static void serve_message(const struct arrival *arrival)
{
    static const struct psapd_answer overloaded = {.size = sizeof overloaded, .status = 500};
    struct sip *sip = arrival->sip;
    struct transaction *transaction = transaction_begin(sip->transactions, arrival->key);

    if (!transaction)
        return;
    add_waiter(transaction, arrival);
    sip->answers_owed++;

    psapd_call *call = request_to_call(sip, arrival->request, &arrival->via, &arrival->path);
    if (call)
        sip->host->submit(sip->self, call, transaction);
    else
        server_answer(sip, transaction, &overloaded);
}

static bool takes_response(const struct message *message)
{
    return !message->is_response && !bytes_are(message->method, "ACK");
}

void server_receive(struct sip *sip, const struct message *message, struct path path)
{
    if (!takes_response(message))
        return;

    struct arrival arrival = arrival_of(sip, message, path);
    struct transaction *transaction =
        transaction_find(sip->transactions, arrival.key, sip->host->clock());

    if (transaction && transaction->expires)
        reply(&arrival, transaction_outcome(transaction));
    else if (transaction)
        add_waiter(transaction, &arrival);
    else if (bytes_are(message->method, "MESSAGE"))
        serve_message(&arrival);
    else
        serve_at_once(&arrival);
}

void server_reject(struct sip *sip, const struct message *message, struct path path, int status)
{
    struct queue outcome = {0};

    if (!takes_response(message))
        return;

    struct arrival arrival = arrival_of(sip, message, path);
    response_status(&outcome, status, NULL);
    if (!outcome.failed)
        reply(&arrival, queue_bytes(&outcome));
    queue_release(&outcome);
}

static void answer_waiter(struct waiter *waiter, const struct queue *outcome)
{
    if (!outcome->failed && !waiter->echo.failed)
        response_send(&waiter->path, queue_bytes(outcome), queue_bytes(&waiter->echo));
    if (waiter->path.connection)
        connection_let_go(waiter->path.connection);
    queue_release(&waiter->echo);
    queue_release(&waiter->headers);
    free(waiter);
}

void server_answer(struct sip *sip, void *token, const struct psapd_answer *answer)
{
    struct transaction *transaction = token;
    struct waiter *waiter = transaction->waiters;
    struct queue outcome = {0};

    response_status(&outcome, answer->status, answer->reason);
    for (size_t i = 0; i < answer->header_count; i++)
        queue_format(&outcome, "%.*s: %.*s\r\n", BYTES_ARGS(answer->headers[i].name),
                     BYTES_ARGS(answer->headers[i].value));
    if (waiter && answer->status == 420)
        queue_add(&outcome, queue_bytes(&waiter->headers));

    /* These say "try again", and a device may do that with the very same bytes. */
    bool is_final = !outcome.failed && answer->status != 500 && answer->status != 503;

    /* Completed first, since a connection that is let go may deliver further requests. */
    transaction->waiters = NULL;
    transaction_complete(sip->transactions, transaction,
                         is_final ? queue_bytes(&outcome) : bytes_of(""), sip->host->clock());
    sip->answers_owed--;
    for (struct waiter *next; waiter; waiter = next) {
        next = waiter->next;
        sip->host->timer_free(waiter->trying);
        answer_waiter(waiter, &outcome);
    }
    queue_release(&outcome);
}
