#include "intake/admission.h"

#include <sodium.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/limiter.h"
#include "base/log.h"
#include "base/net.h"

struct load {
    size_t requests;
    size_t bytes;
};

/* Beyond `crowded`, only a source that has less than `modest` under way gets in. */
static const struct load most = {4096, 32 * MIB};
static const struct load crowded = {3072, 24 * MIB};
static const struct load modest = {16, 256 * KIB};

enum { SHARE_COUNT = 4096 };

/* A decoded call takes up to so many times its bytes, unless it was compressed. */
enum { USUAL_GROWTH = 4 };

/* Counted apart for UDP, so that forged datagrams cannot use up the real address's allowance. */
struct source {
    struct address block;
    bool unproven;
};

struct admission {
    struct limiter *limiter; /* NULL without a limit */
    const string_list *exempt;
    struct load total;
    struct load shares[SHARE_COUNT]; /* by a secret hash of the source */
    unsigned char secret[crypto_shorthash_KEYBYTES];
    _Atomic int64_t shedding_until;
    int64_t quiet_until;
};

struct admission *admission_new(const struct options *options)
{
    struct admission *admission = calloc(1, sizeof *admission);
    int64_t rate = option_number(options, "rate_limit");

    if (!admission)
        return NULL;
    crypto_shorthash_keygen(admission->secret);
    admission->exempt = option_items(options, "rate_exempt");
    admission->limiter = rate ? limiter_new((double)SECOND / (double)rate, rate) : NULL;
    if (admission->limiter || !rate)
        return admission;
    free(admission);
    return NULL;
}

void admission_free(struct admission *admission)
{
    if (admission)
        limiter_free(admission->limiter);
    free(admission);
}

static struct address address_of(const struct request *request)
{
    struct endpoint peer;

    return endpoint_parse(span_of(request->peer), &peer) ? peer.address : (struct address){0};
}

static bool is_over_rate(struct admission *admission, const struct request *request)
{
    struct endpoint peer;

    if (!admission->limiter || !endpoint_parse(span_of(request->peer), &peer))
        return false;
    if (request->peer_trusted || networks_contain(admission->exempt, peer.address))
        return false;

    struct source source = {address_block(peer.address), request->peer_unproven};
    return limiter_take(admission->limiter, (struct span){(const char *)&source, sizeof source},
                        clock_monotonic()) > 0;
}

static struct load *share_of(struct admission *admission, const struct request *request)
{
    struct source source = {address_block(address_of(request)), request->peer_unproven};
    uint64_t hash;

    crypto_shorthash((unsigned char *)&hash, (const unsigned char *)&source, sizeof source,
                     admission->secret);
    return &admission->shares[hash % SHARE_COUNT];
}

static bool reaches(struct load load, struct load limit)
{
    return load.requests >= limit.requests || load.bytes >= limit.bytes;
}

void admission_note_shedding(struct admission *admission)
{
    admission->shedding_until = clock_monotonic() + MINUTE;
}

static const char *shed(struct admission *admission, const struct request *request,
                        const char *reason)
{
    int64_t now = clock_monotonic();

    admission_note_shedding(admission);
    if (now >= admission->quiet_until) {
        admission->quiet_until = now + 10 * SECOND;
        log_warning("turning calls away, such as one from %s: %s", span_of(request->peer).data,
                    reason);
    }
    return reason;
}

const char *admission_enter(struct admission *admission, const struct request *request)
{
    struct load *total = &admission->total;
    struct load *share = share_of(admission, request);

    if (is_over_rate(admission, request))
        return shed(admission, request, "Too Many Calls From This Address");
    if (reaches(*total, most) || (reaches(*total, crowded) && reaches(*share, modest)))
        return shed(admission, request, "Overloaded");
    *total = (struct load){total->requests + 1, total->bytes + request->raw.size};
    *share = (struct load){share->requests + 1, share->bytes + request->raw.size};
    return NULL;
}

size_t admission_reweigh(struct admission *admission, const struct request *request, size_t memory)
{
    size_t weight = memory / USUAL_GROWTH;

    if (weight <= request->raw.size)
        return request->raw.size;
    admission->total.bytes += weight - request->raw.size;
    share_of(admission, request)->bytes += weight - request->raw.size;
    return weight;
}

void admission_leave(struct admission *admission, const struct request *request, size_t weight)
{
    struct load *total = &admission->total;
    struct load *share = share_of(admission, request);

    *total = (struct load){total->requests - 1, total->bytes - weight};
    *share = (struct load){share->requests - 1, share->bytes - weight};
}

bool admission_is_empty(const struct admission *admission)
{
    return admission->total.requests == 0;
}

bool admission_is_shedding(const struct admission *admission)
{
    return clock_monotonic() < admission->shedding_until;
}
