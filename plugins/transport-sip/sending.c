#include "sending.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "address.h"
#include "common/resolver.h"
#include "credentials.h"
#include "fields.h"

enum {
    MOST_REDIRECTS = 3,
    MOST_CHALLENGES = 2, /* a proxy's and the server's */
    GLANCE = 4000,       /* milliseconds for a silent address, while there is another */
    PROCEEDING_FACTOR = 3,
};

struct sending {
    struct sip *sip;
    void *token;
    struct draft draft;
    struct locator *locator;
    struct exchange exchange;
    psapd_timer *timer;
    int64_t deadline;
    int64_t began; /* the exchange, or the look-up */
    int redirects;
    int challenges;

    struct psapd_answer last; /* with no headers; why the last address was given up */
    char last_reason[400];
    char tls_failure[400];
    bool was_downgraded;
    LIST_ENTRY(sending) link;
};

static void finish(struct sending *sending, const struct psapd_answer *answer)
{
    struct sip *sip = sending->sip;
    struct psapd_outcome outcome = {
        .size = sizeof outcome,
        .answer = answer,
        .tls_failure = sending->was_downgraded ? sending->tls_failure : NULL,
    };

    LIST_REMOVE(sending, link);
    sip->host->sent(sip->self, sending->token, &outcome);
    exchange_close(&sending->exchange);
    locator_free(sending->locator);
    sip->host->timer_free(sending->timer);
    queue_release(&sending->draft.credentials);
    free(sending);
}

PSAPD_PRINTF(3) static void note(struct sending *sending, int status, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(sending->last_reason, sizeof sending->last_reason, format, arguments);
    va_end(arguments);
    sending->last.status = status;
}

static void go_on_soon(void *context)
{
    struct sending *sending = context;

    sending->sip->host->timer_start(sending->timer, 0);
}

static bool may_downgrade(const struct sending *sending)
{
    const struct exchange *exchange = &sending->exchange;

    return exchange->destination.protocol == TLS && !exchange->is_established &&
           !sending->draft.hop.is_secure;
}

/* RFC 6881, ED-58: an emergency call in the clear is better than none. */
static void give_up_address(struct sending *sending, const char *why)
{
    struct destination destination = sending->exchange.destination;
    uint16_t port = address_port(&destination.address);

    note(sending, 0, "no answer from %s port %u over %s: %s",
         address_host(&destination.address).text, port, protocol_name(destination.protocol), why);
    if (may_downgrade(sending)) {
        memcpy(sending->tls_failure, sending->last_reason, sizeof sending->tls_failure);
        locator_add_plain(sending->locator, destination.address);
    }
    exchange_close(&sending->exchange);
    go_on_soon(sending);
}

static void start_over(struct sending *sending)
{
    struct sip *sip = sending->sip;

    exchange_close(&sending->exchange);
    locator_free(sending->locator);
    sending->locator = locator_new(sip->resolver, &sending->draft.hop,
                                   draft_is_large(&sending->draft), go_on_soon, sending);
    sending->began = sip->host->clock();
    note(sending, 0, "%s", "");
    go_on_soon(sending);
}

static bool follow_redirect(struct sending *sending, const struct message *response)
{
    bytes contacts = message_header(response, "Contact");
    struct hop hop;

    while (contacts.size && sending->redirects < MOST_REDIRECTS) {
        if (hop_read(&hop, party_read(field_take(&contacts, ',')).uri) &&
            (hop.is_secure || !sending->draft.hop.is_secure)) {
            sending->redirects++;
            sending->draft.hop = hop;
            sending->challenges = MOST_CHALLENGES; /* the password is not for this one */
            queue_release(&sending->draft.credentials);
            return true;
        }
    }
    return false;
}

static bool answer_challenge(struct sending *sending, const struct message *response)
{
    struct draft *draft = &sending->draft;

    if (!draft->outgoing->user || sending->challenges++ >= MOST_CHALLENGES)
        return false;

    /* A second 401 says that the password is wrong, and a second 407 too. */
    if (response->status == 401)
        sending->challenges = MOST_CHALLENGES;
    draft->sequence++;
    return credentials_answer(draft, response);
}

static bool asks_for_another_request(struct sending *sending, const struct message *response)
{
    if (response->status == 401 || response->status == 407)
        return answer_challenge(sending, response);
    return response->status >= 300 && response->status <= 302 &&
           sending->draft.outgoing->follows_redirects && follow_redirect(sending, response);
}

static void on_exchange_done(void *context, const struct message *response)
{
    struct sending *sending = context;

    if (!response) {
        give_up_address(sending, sending->exchange.failure);
        return;
    }
    note(sending, response->status, "%.*s", BYTES_ARGS(response->reason));
    if (asks_for_another_request(sending, response)) {
        start_over(sending);
    } else if (response->status == 503 && locator_has_more(sending->locator)) {
        exchange_close(&sending->exchange); /* RFC 3263 section 4.3 */
        go_on_soon(sending);
    } else {
        sending->last.headers = response->headers;
        sending->last.header_count = response->header_count;
        finish(sending, &sending->last);
    }
}

static int64_t time_left(const struct sending *sending)
{
    const struct exchange *exchange = &sending->exchange;
    int64_t allowed = sending->draft.outgoing->patience;
    bool has_choice =
        exchange->sip && (locator_has_more(sending->locator) || may_downgrade(sending));

    if (exchange->is_proceeding)
        allowed *= PROCEEDING_FACTOR;
    else if (has_choice && allowed > GLANCE)
        allowed = GLANCE;

    int64_t end = sending->began + allowed;
    return (end < sending->deadline ? end : sending->deadline) - sending->sip->host->clock();
}

static void try_address(struct sending *sending, struct destination destination)
{
    struct exchange *exchange = &sending->exchange;

    *exchange = (struct exchange){
        .sip = sending->sip,
        .destination = destination,
        .server_name = sending->draft.hop.host,
        .done = on_exchange_done,
        .context = sending,
    };
    sending->began = sending->sip->host->clock();
    sending->was_downgraded = *sending->tls_failure && destination.protocol != TLS;
    if (!exchange_open(exchange)) {
        give_up_address(sending, exchange->failure);
        return;
    }
    compose(exchange, &sending->draft);
    if (exchange->request.failed)
        give_up_address(sending, "out of memory");
    else
        sending->sip->host->timer_start(sending->timer, time_left(sending));
}

static void give_up(struct sending *sending)
{
    const char *why = sending->locator ? locator_failure(sending->locator) : "out of memory";

    if (!*sending->last_reason && !sending->last.status)
        note(sending, 0, "cannot find the host %s: %s", sending->draft.hop.host,
             why ? why : "DNS gave no address in time");
    else if (*sending->tls_failure && !sending->last.status)
        note(sending, 0, "%s", sending->tls_failure);
    finish(sending, &sending->last);
}

static void try_next(struct sending *sending)
{
    const struct psapd_host *host = sending->sip->host;
    int64_t left = sending->deadline - host->clock();
    struct destination destination;

    /* Set first, since a look-up that ends at once has it fire sooner. */
    host->timer_start(sending->timer, left);

    enum search search =
        sending->locator && left > 0 ? locator_next(sending->locator, &destination) : SEARCH_OVER;
    if (search == SEARCH_FOUND)
        try_address(sending, destination);
    else if (search == SEARCH_OVER)
        give_up(sending);
}

static void on_timer(void *context)
{
    struct sending *sending = context;

    if (!sending->exchange.sip)
        try_next(sending);
    else if (time_left(sending) > 0)
        sending->sip->host->timer_start(sending->timer, time_left(sending));
    else
        give_up_address(sending, strerror(ETIMEDOUT));
}

void sending_begin(struct sip *sip, const struct psapd_outgoing *outgoing, void *token)
{
    static const struct psapd_answer no_memory = {sizeof no_memory, .reason = "out of memory"};
    struct sending *sending = calloc(1, sizeof *sending);

    if (!sending) {
        sip->host->sent(sip->self, token,
                        &(struct psapd_outcome){sizeof(struct psapd_outcome), &no_memory, NULL});
        return;
    }
    sending->sip = sip;
    sending->token = token;
    sending->timer = sip->host->timer_new(sip->self, on_timer, sending);
    sending->deadline = sip->host->clock() + outgoing->timeout;
    sending->last = (struct psapd_answer){sizeof sending->last, .reason = sending->last_reason};
    LIST_INSERT_HEAD(&sip->sendings, sending, link);

    if (!sip->resolver)
        sip->resolver = resolver_new(sip->host, sip->self);
    draft_begin(&sending->draft, outgoing);
    hop_read(&sending->draft.hop, bytes_of(outgoing->next_hop));
    if (sending->timer && sip->resolver)
        start_over(sending);
    else
        finish(sending, &no_memory);
}

void sendings_abandon(struct sip *sip)
{
    for (struct sending *next, *sending = LIST_FIRST(&sip->sendings); sending; sending = next) {
        next = LIST_NEXT(sending, link);
        note(sending, 0, "the server is stopping");
        finish(sending, &sending->last);
    }
}
