#include "host/fetchers.h"

#include <stdlib.h>

#include "base/clock.h"
#include "host/handles.h"
#include "host/library.h"
#include "host/services.h"

struct order {
    void (*done)(void *context, const struct psapd_document *document);
    void *context;
    int64_t began;
};

static struct plugin *choose_fetcher(struct host *host, const char *uri, const char **refusal)
{
    *refusal = NULL;
    for (size_t i = 0; uri && i < host->plugins.count; i++) {
        struct plugin *plugin = host->plugins.items[i];
        const struct psapd_fetcher *fetcher = &plugin->fetcher;

        if (!fetcher->fetch)
            continue;

        const char *own =
            fetcher->refusal ? fetcher->refusal(&services, handle_of(plugin), uri) : NULL;
        if (!own)
            return plugin;
        if (!*refusal)
            *refusal = own;
    }
    if (!*refusal)
        *refusal = "No plugin that fetches documents is loaded.";
    return NULL;
}

const char *host_fetch_refusal(struct host *host, const char *uri)
{
    const char *refusal;

    return choose_fetcher(host, uri, &refusal) ? NULL : refusal;
}

void host_fetch(struct host *host, struct psapd_fetch request,
                void (*done)(void *context, const struct psapd_document *document), void *context)
{
    struct psapd_document failure = {.size = sizeof failure, .state = PSAPD_FETCH_REFUSED};
    struct plugin *plugin = choose_fetcher(host, request.uri, &failure.detail);
    struct order *order = plugin && plugin->started ? malloc(sizeof *order) : NULL;

    if (order) {
        *order = (struct order){done, context, clock_microseconds()};
        request.size = sizeof request;
        plugin->fetcher.fetch(&services, handle_of(plugin), &request, order);
        return;
    }
    if (plugin) {
        failure.state = PSAPD_FETCH_UNAVAILABLE;
        failure.detail = "Nothing can be fetched just now.";
    }
    done(context, &failure);
}

void service_fetched(psapd_plugin *self, void *token, const struct psapd_document *theirs)
{
    struct order order = *(struct order *)token;
    struct psapd_document document;

    free(token);
    table_copy(&document, sizeof document, theirs, theirs->size);
    document.size = sizeof document;
    plugin_count_use(plugin_of(self), order.began, document.state >= PSAPD_FETCH_FAILED);
    plugin_of(self)->counters.refusals += document.state == PSAPD_FETCH_REFUSED;
    order.done(order.context, &document);
}
