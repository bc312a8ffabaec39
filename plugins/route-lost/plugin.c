/* route-lost: asks a LoST server (RFC 5222) who serves a place. */
#include <arpa/nameser.h>
#include <stdio.h>
#include <stdlib.h>

#include "cache.h"
#include "common/resolver.h"
#include "common/transfers.h"
#include "request.h"

enum { MOST_REDIRECTS = 3, MOST_UNDER_WAY = 256, SIZE_LIMIT = 1024 * 1024 };

static const struct psapd_option options[] = {
    {.name = "url", .help = "The LoST server, by https or http."},
    {.name = "timeout",
     .type = PSAPD_DURATION,
     .fallback = "1500ms",
     .minimum = 1,
     .maximum = 10000,
     .help = "How long one server may take to answer."},
    TRANSFER_TLS_OPTIONS,
    RESOLVER_OPTION,
    {0},
};

struct lost {
    const struct psapd_host *host;
    psapd_plugin *self;
    struct transfers *transfers;
    struct resolver *resolver;
    size_t under_way;
    struct cache cache;
};

struct query {
    struct lost *lost;
    void *token;
    char *request;
    int redirects;
    struct transfer transfer;
    struct response response;
};

static void report(const struct lost *lost, void *token, const struct response *response,
                   const char *remark)
{
    const char *uris[MOST_URIS];
    char detail[3 * TEXT_SIZE];
    struct psapd_route route = {
        .size = sizeof route,
        .uris = uris,
        .uri_count = response->uri_count,
        .name = response->name,
        .detail = detail,
        .failed = response->failed,
        .valid = response->valid,
        .invalid = response->invalid,
        .unchecked = response->unchecked,
    };

    for (size_t i = 0; i < response->uri_count; i++)
        uris[i] = response->uris[i];
    snprintf(detail, sizeof detail, "%s %s", response->detail, remark);
    lost->host->routed(lost->self, token, &route);
}

/* RFC 5222 section 5.2: with no server to ask, an expired mapping is better than none. */
static void finish(struct query *query)
{
    struct lost *lost = query->lost;
    const struct response *old = cache_find(&lost->cache, query->request);

    if (query->response.failed && old) {
        report(lost, query->token, old, "It has expired, but the server cannot be asked.");
    } else {
        cache_update(&lost->cache, query->request, &query->response);
        report(lost, query->token, &query->response, "");
    }
    lost->under_way--;
    free(query->request);
    free(query);
}

static bool allows_http(const struct lost *lost)
{
    return bytes_begin_any_case(bytes_of(lost->host->option(lost->self, "url")), "http://");
}

static void on_transfer_done(void *context);

static void post(struct query *query, const char *url)
{
    const struct lost *lost = query->lost;
    struct transfer *transfer = &query->transfer;
    int64_t timeout = lost->host->option_number(lost->self, "timeout");
    bool is_set_up = transfer_init(transfer, lost->transfers, url, timeout);

    transfer->size_limit = SIZE_LIMIT;
    transfer->done = on_transfer_done;
    transfer->context = query;
    if (is_set_up &&
        !curl_easy_setopt(transfer->easy, CURLOPT_PROTOCOLS_STR,
                          allows_http(lost) ? "https,http" : "https") &&
        transfer_post(transfer, "application/lost+xml", bytes_of(query->request))) {
        transfer_begin(transfer);
        return;
    }
    transfer_release(transfer);
    response_fail(&query->response, "Memory is short.");
    finish(query);
}

/* RFC 5222 section 4: a server's name leads to its URL by U-NAPTR. */
static void on_naptr(void *context, int status, int timeouts, unsigned char *answer, int size)
{
    struct query *query = context;
    struct ares_naptr_reply *records = NULL;
    char url[TEXT_SIZE] = "";

    (void)timeouts;
    if (status == ARES_SUCCESS)
        ares_parse_naptr_reply(answer, size, &records);
    for (const struct ares_naptr_reply *each = NULL;
         !*url && (each = naptr_after(records, each));) {
        bytes service = bytes_of((const char *)each->service);

        if (bytes_are_any_case(service, "LoST:https") ||
            (bytes_are_any_case(service, "LoST:http") && allows_http(query->lost)))
            snprintf(url, sizeof url, "%.*s", BYTES_ARGS(naptr_uri(each)));
    }
    ares_free_data(records);
    if (*url) {
        post(query, url);
        return;
    }

    struct response redirect = query->response;
    response_fail(&query->response, "DNS has no URL for %s, to which the server redirects.",
                  redirect.redirect);
    finish(query);
}

static void on_transfer_done(void *context)
{
    struct query *query = context;
    struct transfer *transfer = &query->transfer;
    struct response *response = &query->response;

    if (transfer->result != CURLE_OK)
        response_fail(response, "%s", transfer_failure(transfer));
    else if (transfer->status != 200)
        response_fail(response, "The server answered %ld.", transfer->status);
    else
        response_read(response, (bytes){transfer->content, transfer->size});
    transfer_release(transfer);

    if (*response->redirect && (query->redirects++ == MOST_REDIRECTS || !query->lost->resolver))
        response_fail(response, "The servers redirect too often.");
    if (*response->redirect)
        resolver_query(query->lost->resolver, response->redirect, ns_t_naptr, on_naptr, query);
    else
        finish(query);
}

static void route(const struct psapd_host *host, psapd_plugin *self,
                  const struct psapd_place *place, void *token)
{
    static const struct response busy = {.failed = true, .detail = "Too much is being asked."};
    struct lost *lost = host->state(self);
    char *request = request_write(place);
    const struct response *known = request ? cache_find(&lost->cache, request) : NULL;
    bool is_fresh = known && known->expires > time(NULL) && !place->wants_validation;
    struct query *query =
        request && !is_fresh && lost->under_way < MOST_UNDER_WAY ? malloc(sizeof *query) : NULL;

    if (!query) {
        report(lost, token, known ? known : &busy, known ? "It was cached." : "");
        free(request);
        return;
    }
    *query = (struct query){.lost = lost, .token = token, .request = request};
    lost->under_way++;
    post(query, host->option(self, "url"));
}

static bool configure(const struct psapd_host *host, psapd_plugin *self)
{
    bytes url = bytes_of(host->option(self, "url"));

    if (!bytes_begin_any_case(url, "https://") && !bytes_begin_any_case(url, "http://"))
        return host->fail(self, "\"url\" must be like https://lost.example.org/");
    return transfers_check_options(host, self);
}

static bool start(const struct psapd_host *host, psapd_plugin *self)
{
    struct lost *lost = calloc(1, sizeof *lost);

    if (!lost)
        return host->fail(self, "out of memory");
    host->set_state(self, lost);
    lost->host = host;
    lost->self = self;
    lost->transfers = transfers_start(host, self);
    lost->resolver = resolver_new(host, self);
    return (lost->transfers && lost->resolver) || host->fail(self, "cannot set up HTTP and DNS");
}

static void release(const struct psapd_host *host, psapd_plugin *self)
{
    struct lost *lost = host->state(self);

    if (!lost)
        return;
    resolver_free(lost->resolver);
    lost->resolver = NULL;
    transfers_stop(lost->transfers);
    free(lost);
}

static const struct psapd_router router = {.size = sizeof router, .route = route};

PSAPD_PLUGIN(.name = "route-lost", .summary = "Routes calls as a LoST server says.",
             .options = options, .configure = configure, .start = start, .release = release,
             .router = &router);
