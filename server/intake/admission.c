#include "intake/admission.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/limiter.h"
#include "base/log.h"
#include "base/net.h"

#define MOST_REQUESTS ((size_t)4096)
#define MOST_BYTES (32 * MIB)

struct admission {
    struct limiter *limiter; /* NULL without a limit */
    const string_list *exempt;
    size_t requests;
    size_t bytes;
    _Atomic int64_t shedding_until;
    int64_t quiet_until;
};

struct admission *admission_new(const struct options *options)
{
    struct admission *admission = calloc(1, sizeof *admission);
    int64_t rate = option_number(options, "rate_limit");

    if (!admission)
        return NULL;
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

static bool is_over_rate(struct admission *admission, const struct request *request)
{
    struct endpoint peer;

    if (!admission->limiter || !endpoint_parse(span_of(request->peer), &peer))
        return false;
    if (request->peer_trusted || networks_contain(admission->exempt, peer.address))
        return false;

    /* Counted apart, so that forged datagrams cannot use up the allowance of the real address. */
    struct {
        struct address block;
        bool unproven;
    } key = {address_block(peer.address), request->peer_unproven};

    return limiter_take(admission->limiter, (struct span){(const char *)&key, sizeof key},
                        clock_monotonic()) > 0;
}

static const char *shed(struct admission *admission, const struct request *request,
                        const char *reason)
{
    int64_t now = clock_monotonic();

    admission->shedding_until = now + MINUTE;
    if (now >= admission->quiet_until) {
        admission->quiet_until = now + 10 * SECOND;
        log_warning("turning calls away, such as one from %s: %s", span_of(request->peer).data,
                    reason);
    }
    return reason;
}

const char *admission_enter(struct admission *admission, const struct request *request)
{
    if (is_over_rate(admission, request))
        return shed(admission, request, "Too Many Calls From This Address");
    if (admission->requests >= MOST_REQUESTS || admission->bytes >= MOST_BYTES)
        return shed(admission, request, "Overloaded");
    admission->requests++;
    admission->bytes += request->raw.size;
    return NULL;
}

void admission_leave(struct admission *admission, const struct request *request)
{
    admission->requests--;
    admission->bytes -= request->raw.size;
}

bool admission_is_empty(const struct admission *admission)
{
    return admission->requests == 0;
}

bool admission_is_shedding(const struct admission *admission)
{
    return clock_monotonic() < admission->shedding_until;
}
