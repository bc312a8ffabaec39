#include "identity-stir/inquiry.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "identity-stir/verify.h"

enum { PASSPORT_LIMIT = 8 };

struct item {
    struct passport passport;
    bytes certificates;
    bool is_fetched; /* for this call, and not from the cache */
    bool is_believed;
};

/* It owns all its texts and bytes, since the call may be gone before the worker is done. */
struct inquiry {
    const struct psapd_host *host;
    psapd_plugin *self;
    psapd_ticket ticket;
    struct evidence evidence;
    size_t count;
    struct item items[PASSPORT_LIMIT];
};

static bytes copy_of(bytes view)
{
    char *copy = calloc(1, view.size + 1);

    if (copy && view.size)
        memcpy(copy, view.data, view.size);
    return (bytes){copy, copy ? view.size : 0};
}

static void inquiry_free(struct inquiry *inquiry)
{
    for (size_t i = 0; i < inquiry->count; i++) {
        passport_release(&inquiry->items[i].passport);
        free((char *)inquiry->items[i].certificates.data);
    }
    X509_STORE_free(inquiry->evidence.authorities);
    free((char *)inquiry->evidence.carriers);
    free((char *)inquiry->evidence.from_uri);
    free((char *)inquiry->evidence.body.data);
    free(inquiry);
}

static int64_t read_date(const char *text)
{
    struct tm date = {0};

    return text && strptime(text, "%a, %d %b %Y %H:%M:%S GMT", &date) ? timegm(&date) : 0;
}

/* RFC 3325 lets a name and a number be asserted, in either order. */
static struct party asserted_number(const struct psapd_host *host, const psapd_call *call)
{
    struct party party = {0};
    const char *header;

    for (size_t i = 0; i < 2 && (header = host->header(call, "P-Asserted-Identity", i)); i++) {
        for (bytes rest = bytes_of(header); rest.size && !*party.number;) {
            bytes value = identity_take_value(&rest);
            char uri[URI_SIZE];

            if (bytes_contain(value, '<'))
                bytes_take(&value, '<');
            value = bytes_take(&value, '>');
            snprintf(uri, sizeof uri, "%.*s", BYTES_ARGS(value));
            party = party_of_uri(uri);
        }
    }
    return party;
}

/* NULL if memory is short. */
static struct inquiry *inquiry_read(const struct psapd_host *host, psapd_plugin *self,
                                    const psapd_call *call)
{
    struct inquiry *inquiry = calloc(1, sizeof *inquiry);
    const struct signalling request = {
        .from = party_of_uri(host->header_uri(call, "From")),
        .asserted = asserted_number(host, call),
        .to = party_of_uri(host->header_uri(call, "To")),
        .date = read_date(host->header(call, "Date", 0)),
        .received = host->received(call) / 1000,
        .freshness = host->option_number(self, "freshness") / 1000,
    };
    const char *header;

    for (size_t i = 0; inquiry && (header = host->header(call, "Identity", i)); i++) {
        for (bytes rest = bytes_of(header); rest.size && inquiry->count < PASSPORT_LIMIT;)
            inquiry->count += passport_read(&inquiry->items[inquiry->count].passport,
                                            identity_take_value(&rest), &request);
    }
    return inquiry;
}

void inquiry_prepare(const struct psapd_host *host, psapd_plugin *self, psapd_call *call)
{
    const struct stir *stir = host->state(self);
    int64_t oldest = host->clock() - host->option_number(self, "cache_time");
    struct inquiry *inquiry =
        host->header(call, "Identity", 0) ? inquiry_read(host, self, call) : NULL;

    if (!inquiry)
        return;
    for (size_t i = 0; i < inquiry->count; i++) {
        const struct passport *passport = &inquiry->items[i].passport;
        const struct cached *cached = cache_find(&stir->cache, passport->info);

        if (!passport->is_judged && (!cached || cached->stored <= oldest))
            host->want_certificate(call, passport->info);
    }
    inquiry_free(inquiry);
}

/* One from the cache serves while its server is away, but not once it has been withdrawn. */
static void find_certificates(const struct psapd_host *host, const struct stir *stir,
                              const psapd_call *call, struct item *item)
{
    const struct psapd_document *document = host->certificate(call, item->passport.info);
    const struct cached *cached = cache_find(&stir->cache, item->passport.info);

    item->is_fetched = document && document->state == PSAPD_FETCH_DONE;
    if (item->is_fetched)
        item->certificates = copy_of(document->content);
    else if (cached && (!document || document->state == PSAPD_FETCH_UNAVAILABLE))
        item->certificates = copy_of(cached->certificates);
    else
        passport_reject(&item->passport, 436,
                        "The caller's signature was not checked, for want of its certificate. %s",
                        document && document->detail ? document->detail : "");
}

/* On a worker. */
static void verify_all(void *context)
{
    struct inquiry *inquiry = context;

    for (struct item *item = inquiry->items; item < inquiry->items + inquiry->count; item++) {
        if (!item->passport.is_judged)
            item->is_believed =
                passport_verify(&item->passport, item->certificates, &inquiry->evidence);
    }
}

/* 436 is only for when no certificate at all could be had (RFC 8224 section 6.2.2). */
static void add_results(const struct inquiry *inquiry, psapd_call *call)
{
    const struct outcome *gravest = NULL;

    for (size_t i = 0; i < inquiry->count; i++) {
        const struct outcome *outcome = &inquiry->items[i].passport.outcome;
        bool is_verified = outcome->result == PSAPD_IDENTITY_VERIFIED;

        inquiry->host->add_identity(inquiry->self, call, outcome->result,
                                    is_verified ? outcome->subject : NULL, "%s", outcome->detail);
        if (!is_verified && (!gravest || gravest->status == 436))
            gravest = outcome;
    }
    if (gravest)
        inquiry->host->propose_refusal(call, gravest->status, gravest->reason);
}

static void report(void *context)
{
    struct inquiry *inquiry = context;
    const struct psapd_host *host = inquiry->host;
    struct stir *stir = host->state(inquiry->self);
    psapd_call *call = host->pending_call(inquiry->self, inquiry->ticket);

    for (const struct item *item = inquiry->items; item < inquiry->items + inquiry->count; item++) {
        if (item->is_fetched && item->is_believed)
            cache_put(&stir->cache, item->passport.info, item->certificates, host->clock());
    }
    if (call)
        add_results(inquiry, call);
    host->complete(inquiry->self, inquiry->ticket, PSAPD_CONTINUE);
    inquiry_free(inquiry);
}

static bool gather_evidence(struct inquiry *inquiry, const psapd_call *call)
{
    const struct psapd_host *host = inquiry->host;
    const struct stir *stir = host->state(inquiry->self);
    struct evidence *evidence = &inquiry->evidence;

    for (size_t i = 0; i < inquiry->count; i++) {
        if (!inquiry->items[i].passport.is_judged)
            find_certificates(host, stir, call, &inquiry->items[i]);
    }
    *evidence = (struct evidence){
        .authorities = X509_STORE_up_ref(stir->authorities) ? stir->authorities : NULL,
        .carriers = copy_of(bytes_of(host->option(inquiry->self, "carriers"))).data,
        .from_uri = copy_of(bytes_of(host->header_uri(call, "From"))).data,
        .body = copy_of(host->body(call)),
    };
    return evidence->authorities && evidence->carriers && evidence->from_uri && evidence->body.data;
}

enum psapd_verdict inquiry_check(const struct psapd_host *host, psapd_plugin *self,
                                 psapd_call *call)
{
    if (!host->header(call, "Identity", 0)) {
        host->propose_refusal(call, 428, NULL);
        return PSAPD_CONTINUE;
    }

    struct inquiry *inquiry = inquiry_read(host, self, call);
    if (!inquiry)
        return PSAPD_FAILED;
    if (inquiry->count == 0) {
        host->propose_refusal(call, 428, "Use Supported PASSporT Format");
        inquiry_free(inquiry);
        return PSAPD_CONTINUE;
    }
    inquiry->host = host;
    inquiry->self = self;
    inquiry->ticket = host->ticket(call);
    if (gather_evidence(inquiry, call) && host->run_on_worker(self, verify_all, report, inquiry))
        return PSAPD_PENDING;
    inquiry_free(inquiry);
    return PSAPD_FAILED;
}
