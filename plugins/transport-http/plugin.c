/* transport-http: takes calls as HTTP POST requests, from devices and platforms without SIP. */
#include <stdlib.h>

#include "transport-http/exchange.h"
#include "transport-http/listener.h"
#include "transport-http/request.h"

static const struct psapd_option options[] = {
    {.name = "http", .type = PSAPD_ENDPOINTS, .help = "Where to take calls over plain HTTP."},
    {.name = "https", .type = PSAPD_ENDPOINTS, .help = "Where to take calls over HTTPS."},
    {.name = "tls_cert", .type = PSAPD_PATH, .help = "The PEM certificate chain for HTTPS."},
    {.name = "tls_key", .type = PSAPD_PATH, .help = "The certificate's PEM key."},
    {.name = "max_connections",
     .type = PSAPD_INTEGER,
     .fallback = "4096",
     .minimum = 1,
     .maximum = 1000000,
     .help = "At this many connections on a port, the quietest is closed for each new one."},
    {.name = "address_connections",
     .type = PSAPD_INTEGER,
     .fallback = "256",
     .maximum = 1000000,
     .help = "Connections from one address, so that none can take them all; 0 is no limit."},
    {.name = "request_timeout",
     .type = PSAPD_DURATION,
     .fallback = "20s",
     .minimum = 1,
     .maximum = 3600000,
     .help = "How long a connection may take to bring its next whole request."},
    {0},
};

static bool load_certificate(const struct psapd_host *host, psapd_plugin *self)
{
    const char *certificate = host->option(self, "tls_cert");
    const char *key = host->option(self, "tls_key");
    struct http *http = host->state(self);

    if (!host->option(self, "https"))
        return true;
    if (!certificate || !key)
        return host->fail(self, "\"https\" needs both \"tls_cert\" and \"tls_key\"");

    struct credentials *credentials = calloc(1, sizeof *credentials);
    if (!credentials || gnutls_certificate_allocate_credentials(&credentials->gnutls) < 0) {
        free(credentials);
        return host->fail(self, "out of memory");
    }

    int status = gnutls_certificate_set_x509_key_file(credentials->gnutls, certificate, key,
                                                      GNUTLS_X509_FMT_PEM);
    if (status < 0) {
        gnutls_certificate_free_credentials(credentials->gnutls);
        free(credentials);
        return host->fail(self, "cannot use %s with %s: %s", certificate, key,
                          gnutls_strerror(status));
    }
    credentials->older = http->credentials;
    http->credentials = credentials;
    return true;
}

static bool configure(const struct psapd_host *host, psapd_plugin *self)
{
    struct http *http = calloc(1, sizeof *http);

    if (!http)
        return host->fail(self, "out of memory");
    http->host = host;
    http->self = self;
    host->set_state(self, http);
    return load_certificate(host, self);
}

static bool start(const struct psapd_host *host, psapd_plugin *self)
{
    static const char *const schemes[] = {"http", "https"};
    struct http *http = host->state(self);
    const char *endpoint;

    for (size_t i = 0; i < COUNT_OF(schemes); i++) {
        for (size_t j = 0; (endpoint = host->option_item(self, schemes[i], j)); j++) {
            if (!listener_open(http, endpoint, i == 1))
                return false;
        }
    }
    return !SLIST_EMPTY(&http->listeners) ||
           host->fail(self, "\"http\" or \"https\" must say where to take calls");
}

static void release(const struct psapd_host *host, psapd_plugin *self)
{
    struct http *http = host->state(self);

    if (!http)
        return;
    listeners_close(http);
    for (struct credentials *each = http->credentials, *older; each; each = older) {
        older = each->older;
        gnutls_certificate_free_credentials(each->gnutls);
        free(each);
    }
    free(http);
}

static bool drain(const struct psapd_host *host, psapd_plugin *self)
{
    struct http *http = host->state(self);

    if (!http->is_draining)
        listeners_quiesce(http);
    http->is_draining = true;
    return http->unanswered == 0;
}

static psapd_call *read_saved(const struct psapd_host *host, psapd_plugin *self, bytes saved)
{
    return request_to_call(host->state(self), saved, NULL);
}

static const struct psapd_transport transport = {
    .size = sizeof transport,
    .answer = exchange_answer,
    .drain = drain,
    .read_saved = read_saved,
};

PSAPD_PLUGIN(.name = "transport-http", .summary = "Takes calls as HTTP and HTTPS POST requests.",
             .options = options, .configure = configure, .reconfigure = load_certificate,
             .start = start, .release = release, .transport = &transport);
