#include "intake/references.h"

#include "base/text.h"
#include "host/fetchers.h"

void references_screen(struct host *host, struct call *first)
{
    host_prepare_checks(host, first);
    for (size_t i = 0; i < first->fetches.count; i++) {
        struct fetch *fetch = &first->fetches.items[i];
        bool is_new = fetch->state == FETCH_PENDING && !fetch->attempts && !fetch->version;
        const char *refusal = is_new ? host_fetch_refusal(host, fetch->uri) : NULL;

        if (refusal) {
            fetch->state = FETCH_REFUSED;
            fetch->detail = text_keep(first->arena, span_of(refusal));
        }
    }
    for (struct call *call = first->next; call; call = call->next)
        call->fetches = first->fetches;
}

static void report(struct findings *findings, const struct fetch *fetch)
{
    const char *what = fetch_purpose_names[fetch->purpose];
    const char *why = span_of(fetch->detail).data;

    if (fetch->state == FETCH_REFUSED)
        finding_warning(findings, "fetch.refused", "The %s at %s was not fetched. %s", what,
                        EXCERPT(span_of(fetch->uri)), why);
    else if (fetch->state == FETCH_FAILED)
        finding_warning(findings, "fetch.failed", "The %s at %s could not be fetched. %s", what,
                        EXCERPT(span_of(fetch->uri)), why);
}

void references_report(struct call *first)
{
    for (struct call *call = first; call; call = call->next) {
        for (size_t i = 0; i < call->fetches.count; i++)
            report(&call->findings, &call->fetches.items[i]);
    }
}
