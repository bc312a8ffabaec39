#include "fetch-https/journey.h"

#include <stdlib.h>

#define DOCUMENT_LIMIT ((size_t)4 << 20)
enum { MOST_REDIRECTS = 3 };

#define BUSY "Too many documents are being fetched just now."

struct journey {
    struct fetcher *fetcher;
    void *token;
    const char *accept;       /* or "" */
    const char *content_type; /* "" for a GET */
    bytes content;
    int redirects;

    /* Of the current hop */
    struct target target;
    struct turn turn;
    struct passage passage;
    struct transfer transfer;

    char sentence[SENTENCE_SIZE];
    char copies[]; /* of the request's texts and content */
};

static void end_hop(struct journey *journey)
{
    transfer_release(&journey->transfer);
    curl_free(journey->target.url);
    journey->target.url = NULL;
    free(journey->passage.allowed);
    journey->passage = (struct passage){0};
}

static void finish(struct journey *journey, struct psapd_document document)
{
    const struct fetcher *fetcher = journey->fetcher;

    document.size = sizeof document;
    fetcher->host->fetched(fetcher->self, journey->token, &document);
    end_hop(journey);
    free(journey);
}

static void fail(struct journey *journey, enum psapd_fetch_state state, const char *detail)
{
    finish(journey, (struct psapd_document){.state = state, .detail = detail});
}

static void go_to(struct journey *journey, const char *uri)
{
    struct fetcher *fetcher = journey->fetcher;
    char refusal[SENTENCE_SIZE];
    struct target target;
    bool is_admitted = policy_admits(fetcher->host, fetcher->self, uri, &target, refusal);

    end_hop(journey); /* which `uri` may belong to */
    if (!is_admitted) {
        snprintf(journey->sentence, sizeof journey->sentence, "%s%.600s",
                 journey->redirects ? "The server redirected it. " : "", refusal);
        fail(journey, PSAPD_FETCH_REFUSED, journey->sentence);
        return;
    }
    journey->target = target;
    if (!lanes_enter(fetcher->lanes, target.host, &journey->turn))
        fail(journey, PSAPD_FETCH_UNAVAILABLE, BUSY);
}

/* Only 303 turns a POST into a GET: HELD's request must reach the server that has the location. */
static void follow_redirect(struct journey *journey)
{
    char *location = NULL;

    curl_easy_getinfo(journey->transfer.easy, CURLINFO_REDIRECT_URL, &location);
    if (journey->transfer.status == 303)
        journey->content_type = "";
    if (!location)
        fail(journey, PSAPD_FETCH_FAILED, "The server redirected it to nowhere.");
    else if (++journey->redirects > MOST_REDIRECTS)
        fail(journey, PSAPD_FETCH_FAILED, "It was redirected more than 3 times.");
    else
        go_to(journey, location);
}

static void take_answer(struct journey *journey)
{
    const struct transfer *transfer = &journey->transfer;
    struct psapd_document document = {.status = (int)transfer->status};
    char *content_type = NULL;

    curl_easy_getinfo(transfer->easy, CURLINFO_CONTENT_TYPE, &content_type);
    document.content_type = content_type;
    document.content = (bytes){transfer->content, transfer->size};
    if (transfer->status / 100 != 2) {
        snprintf(journey->sentence, sizeof journey->sentence, "The server answered %ld.",
                 transfer->status);
        document.state = transfer->status >= 500 ? PSAPD_FETCH_UNAVAILABLE : PSAPD_FETCH_FAILED;
        document.detail = journey->sentence;
    }
    finish(journey, document);
}

static void take_failure(struct journey *journey)
{
    const struct passage *passage = &journey->passage;
    CURLcode result = journey->transfer.result;
    bool is_final = result == CURLE_FILESIZE_EXCEEDED || result == CURLE_PEER_FAILED_VERIFICATION;

    if (!passage->has_connected && passage->was_too_often)
        fail(journey, PSAPD_FETCH_UNAVAILABLE, BUSY);
    else if (!passage->has_connected && *passage->refusal)
        fail(journey, PSAPD_FETCH_REFUSED, passage->refusal);
    else
        fail(journey, is_final ? PSAPD_FETCH_FAILED : PSAPD_FETCH_UNAVAILABLE,
             transfer_failure(&journey->transfer));
}

static void end_transfer(void *context)
{
    struct journey *journey = context;
    const struct transfer *transfer = &journey->transfer;

    lanes_leave(journey->fetcher->lanes, &journey->turn, transfer->result == CURLE_OK);
    if (transfer->result != CURLE_OK)
        take_failure(journey);
    else if (transfer->status / 100 == 3)
        follow_redirect(journey);
    else
        take_answer(journey);
}

static bool prepare_transfer(struct journey *journey)
{
    struct fetcher *fetcher = journey->fetcher;
    const struct psapd_host *host = fetcher->host;
    const char *allowed = host->option(fetcher->self, "allow_addresses");
    struct transfer *transfer = &journey->transfer;

    journey->passage = (struct passage){
        .gate = &fetcher->gate,
        .allowed = allowed ? strdup(allowed) : NULL,
        /* Twice a host's, so that one host within its own rate is never held back here. */
        .rate = 2 * host->option_number(fetcher->self, "host_rate"),
    };
    return (!allowed || journey->passage.allowed) &&
           transfer_init(transfer, fetcher->transfers, journey->target.url,
                         journey->turn.deadline - host->clock()) &&
           gate_guard(transfer->easy, &journey->passage) &&
           (!*journey->accept || transfer_add_header(transfer, "Accept", journey->accept)) &&
           (!*journey->content_type ||
            transfer_post(transfer, journey->content_type, journey->content));
}

static void begin_transfer(void *context)
{
    struct journey *journey = context;

    if (!prepare_transfer(journey)) {
        lanes_leave(journey->fetcher->lanes, &journey->turn, false);
        fail(journey, PSAPD_FETCH_UNAVAILABLE, "The request could not be made.");
        return;
    }
    journey->transfer.size_limit = DOCUMENT_LIMIT;
    journey->transfer.done = end_transfer;
    journey->transfer.context = journey;
    transfer_begin(&journey->transfer);
}

static void give_up(void *context)
{
    fail(context, PSAPD_FETCH_UNAVAILABLE, BUSY);
}

static const char *copy_to(char **place, bytes view)
{
    char *copy = *place;

    if (view.size)
        memcpy(copy, view.data, view.size);
    *place += view.size + 1;
    return copy;
}

void journey_begin(struct fetcher *fetcher, const struct psapd_fetch *request, void *token)
{
    const struct psapd_host *host = fetcher->host;
    bytes accept = bytes_of(request->accept);
    bytes type = bytes_of(request->content_type);
    struct journey *journey =
        calloc(1, sizeof *journey + accept.size + type.size + request->content.size + 3);

    if (!journey) {
        host->fetched(fetcher->self, token,
                      &(struct psapd_document){.size = sizeof(struct psapd_document),
                                               .state = PSAPD_FETCH_UNAVAILABLE,
                                               .detail = BUSY});
        return;
    }

    char *place = journey->copies;
    journey->fetcher = fetcher;
    journey->token = token;
    journey->accept = copy_to(&place, accept);
    journey->content_type = copy_to(&place, type);
    journey->content = (bytes){copy_to(&place, request->content), request->content.size};
    journey->turn = (struct turn){
        .deadline = host->clock() + host->option_number(fetcher->self, "timeout"),
        .can_wait = request->can_wait,
        .begin = begin_transfer,
        .give_up = give_up,
        .context = journey,
    };
    go_to(journey, request->uri);
}
