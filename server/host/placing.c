#include "host/placing.h"

#include <string.h>

#include "base/clock.h"
#include "base/log.h"
#include "base/text.h"
#include "host/handles.h"
#include "host/library.h"
#include "host/services.h"

enum { REASON_LIMIT = 400 };

static struct plugin *transport_for(const struct host *host, const char *uri)
{
    for (size_t i = 0; i < host->plugins.count; i++) {
        struct plugin *plugin = host->plugins.items[i];

        if (plugin->transport.reaches && plugin->transport.send &&
            plugin->transport.reaches(&services, handle_of(plugin), uri))
            return plugin;
    }
    return NULL;
}

bool host_reaches(const struct host *host, const char *uri)
{
    return transport_for(host, uri) != NULL;
}

void host_place(struct host *host, struct placing *placing, const struct parcel *parcel)
{
    struct psapd_outgoing *outgoing = &placing->outgoing;
    struct plugin *transport = transport_for(host, outgoing->next_hop);
    LIST_OF(struct psapd_header) headers = {0};

    for (size_t i = 0; i < parcel->headers.count; i++) {
        struct pair each = parcel->headers.items[i];

        if (strpbrk(each.value, "\r\n"))
            each.value = text_keep_line(placing->arena, span_of(each.value));
        LIST_ADD(
            placing->arena, &headers,
            ((struct psapd_header){bytes_of(span_of(each.name)), bytes_of(span_of(each.value))}));
    }
    outgoing->size = sizeof *outgoing;
    outgoing->headers = headers.items;
    outgoing->header_count = headers.count;
    outgoing->body = bytes_of(parcel->body);

    if (transport && !arena_failed(placing->arena)) {
        transport->transport.send(&services, handle_of(transport), outgoing, placing);
        return;
    }
    placing->outcome =
        (struct outcome){.reason = transport ? "out of memory" : "no transport can reach that URI"};
    placing->done(placing->context);
}

static const char *keep(struct arena *arena, struct psapd_bytes bytes)
{
    return span_of(text_keep_line(arena, (struct span){bytes.data, bytes.size})).data;
}

void service_sent(psapd_plugin *self, void *token, const struct psapd_outcome *theirs)
{
    struct placing *placing = token;
    struct arena *arena = placing->arena;
    struct psapd_outcome given;
    struct psapd_answer answer;

    table_copy(&given, sizeof given, theirs, theirs->size);
    table_copy(&answer, sizeof answer, given.answer, given.answer->size);
    placing->outcome = (struct outcome){
        .status = answer.status,
        .reason = text_shorten(arena, keep(arena, bytes_of(span_of(answer.reason))), REASON_LIMIT),
        .tls_failure = text_keep_line(arena, span_of(given.tls_failure)),
    };
    for (size_t i = 0; i < answer.header_count; i++) {
        struct pair header = {keep(arena, answer.headers[i].name),
                              keep(arena, answer.headers[i].value)};

        LIST_ADD(arena, &placing->outcome.headers, header);
    }
    if (given.tls_failure) {
        plugin_of(self)->host->last_downgrade = clock_monotonic();
        log_warning("a request went without TLS: %s", given.tls_failure);
    }
    placing->done(placing->context);
}

bool outcome_is_success(const struct outcome *outcome)
{
    return outcome->status / 100 == 2;
}

const char *outcome_text(struct arena *arena, const struct outcome *outcome)
{
    return outcome->status ? arena_format(arena, "%d %s", outcome->status, outcome->reason)
                           : outcome->reason;
}
