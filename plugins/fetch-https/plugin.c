/* fetch-https: fetches the documents that senders name, under the admin's domain policy. */
#include <stdlib.h>

#include "fetch-https/journey.h"

static const struct psapd_option options[] = {
    {.name = "allow",
     .type = PSAPD_LIST,
     .live = true,
     .help = "Hosts to fetch from: names, *.suffix, or * for any. Empty fetches nothing."},
    {.name = "deny",
     .type = PSAPD_LIST,
     .live = true,
     .help = "Hosts not to fetch from, though they are allowed."},
    {.name = "allow_addresses",
     .type = PSAPD_NETWORKS,
     .live = true,
     .help = "Loopback, private and other special networks that an allowed host may be in."},
    TRANSFER_TLS_OPTIONS,
    {.name = "timeout",
     .type = PSAPD_DURATION,
     .fallback = "10s",
     .minimum = 1,
     .maximum = 60000,
     .live = true,
     .help = "How long one attempt may take, with its wait and its redirects."},
    {.name = "max_requests",
     .type = PSAPD_INTEGER,
     .fallback = "256",
     .minimum = 1,
     .maximum = 1024,
     .live = true,
     .help = "Requests in flight. A quarter is kept for hosts that answered the last time."},
    {.name = "host_requests",
     .type = PSAPD_INTEGER,
     .fallback = "16",
     .minimum = 1,
     .maximum = 1024,
     .live = true,
     .help = "Requests in flight to one host."},
    {.name = "host_rate",
     .type = PSAPD_INTEGER,
     .fallback = "50",
     .minimum = 1,
     .maximum = 10000,
     .live = true,
     .help = "Requests a second to one host. One address gets at most twice as many."},
    {0},
};

static bool check_options(const struct psapd_host *host, psapd_plugin *self)
{
    if (!policy_check_options(host, self) || !transfers_check_options(host, self))
        return false;
    if (host->option_item(self, "allow", 0) && !host->option(self, "tls_cert"))
        host->log(self, PSAPD_WARNING,
                  "fetching is allowed without a client certificate, which RFC 7852 requires of a "
                  "PSAP; servers may withhold their data until tls_cert and tls_key are set");
    return true;
}

static bool configure(const struct psapd_host *host, psapd_plugin *self)
{
    struct fetcher *fetcher = calloc(1, sizeof *fetcher);

    if (!fetcher)
        return host->fail(self, "out of memory");
    fetcher->host = host;
    fetcher->self = self;
    host->set_state(self, fetcher);
    return check_options(host, self);
}

static bool start(const struct psapd_host *host, psapd_plugin *self)
{
    struct fetcher *fetcher = host->state(self);

    fetcher->lanes = lanes_new(host, self);
    fetcher->transfers = transfers_start(host, self);
    return (fetcher->lanes && fetcher->transfers) || host->fail(self, "libcurl does not start");
}

static void release(const struct psapd_host *host, psapd_plugin *self)
{
    struct fetcher *fetcher = host->state(self);

    if (!fetcher)
        return;
    lanes_close(fetcher->lanes);
    transfers_stop(fetcher->transfers);
    lanes_free(fetcher->lanes);
    free(fetcher);
}

static const char *refusal(const struct psapd_host *host, psapd_plugin *self, const char *uri)
{
    struct fetcher *fetcher = host->state(self);
    struct target target;

    if (!policy_admits(host, self, uri, &target, fetcher->refusal))
        return fetcher->refusal;
    curl_free(target.url);
    return NULL;
}

static void fetch(const struct psapd_host *host, psapd_plugin *self,
                  const struct psapd_fetch *request, void *token)
{
    journey_begin(host->state(self), request, token);
}

static const struct psapd_fetcher table = {
    .size = sizeof table, .refusal = refusal, .fetch = fetch};

PSAPD_PLUGIN(.name = "fetch-https",
             .summary = "Fetches documents that calls name by URI, under domain policy.",
             .options = options, .configure = configure, .reconfigure = check_options,
             .start = start, .release = release, .fetcher = &table);
