/* transport-sip: takes and places calls as SIP MESSAGE requests over UDP, TCP and TLS. */
#include <openssl/ssl.h>
#include <sodium.h>
#include <stdlib.h>

#include "common/resolver.h"
#include "connection.h"
#include "hop.h"
#include "listener.h"
#include "request.h"
#include "sending.h"
#include "server.h"
#include "transactions.h"
#include "trust.h"
#include "udp.h"
#include "wire.h"

#define FALLBACK_ENDPOINT "127.0.0.1:5060"

static const struct psapd_option options[] = {
    {.name = "udp", .type = PSAPD_ENDPOINTS, .help = "Where to take calls over UDP."},
    {.name = "tcp", .type = PSAPD_ENDPOINTS, .help = "Where to take calls over TCP."},
    {.name = "tls", .type = PSAPD_ENDPOINTS, .help = "Where to take calls over TLS 1.2 or later."},
    {.name = "tls_cert", .type = PSAPD_PATH, .help = "The PEM certificate chain for TLS."},
    {.name = "tls_key", .type = PSAPD_PATH, .help = "The certificate's PEM key."},
    {.name = "ca_file",
     .type = PSAPD_PATH,
     .help = "The PEM authorities that vouch for a next hop, instead of the system's."},
    RESOLVER_OPTION,
    {.name = "voice_uri",
     .help = "Where an INVITE is redirected with 302. Without it, an INVITE gets 405."},
    {.name = "max_connections",
     .type = PSAPD_INTEGER,
     .fallback = "8192",
     .minimum = 1,
     .live = true,
     .help = "At this many connections, the quietest is closed for each new one."},
    {.name = "idle_timeout",
     .type = PSAPD_DURATION,
     .fallback = "5m",
     .minimum = 1,
     .live = true,
     .help = "How long a connection may send nothing, not even a keep-alive."},
    {.name = "request_timeout",
     .type = PSAPD_DURATION,
     .fallback = "20s",
     .minimum = 1,
     .live = true,
     .help = "How long a request or a TLS handshake may take to arrive."},
    {0},
};

/* A connection keeps the context that it began with. */
static bool load_certificate(const struct psapd_host *host, psapd_plugin *self)
{
    struct sip *sip = host->state(self);
    SSL_CTX *context = host->option(self, "tls") ? wire_tls_context(sip, true) : NULL;

    if (context) {
        SSL_CTX_free(sip->tls);
        sip->tls = context;
    }
    return (context || !host->option(self, "tls")) && trust_load(sip);
}

static bool configure(const struct psapd_host *host, psapd_plugin *self)
{
    const char *voice_uri = host->option(self, "voice_uri");
    struct sip *sip = calloc(1, sizeof *sip);

    if (!sip)
        return host->fail(self, "out of memory");
    sip->host = host;
    sip->self = self;
    TAILQ_INIT(&sip->connections);
    host->set_state(self, sip);
    fields_init();
    if (sodium_init() < 0)
        return host->fail(self, "there are no random numbers");
    randombytes_buf(sip->loop_key, sizeof sip->loop_key);

    if (voice_uri && !is_uri(voice_uri))
        return host->fail(self,
                          "voice_uri must be a URI such as sip:voice@psap.example.org, not \"%s\"",
                          voice_uri);
    return load_certificate(host, self);
}

static bool listen_on(struct sip *sip, const char *protocol, const char *endpoint)
{
    if (strcmp(protocol, "udp") == 0)
        return udp_listen(sip, endpoint);
    return listener_open(sip, endpoint, strcmp(protocol, "tls") == 0);
}

static bool start(const struct psapd_host *host, psapd_plugin *self)
{
    static const char *const protocols[] = {"udp", "tcp", "tls"};
    struct sip *sip = host->state(self);
    const char *endpoint;

    sip->transactions = transactions_new();
    if (!sip->transactions)
        return host->fail(self, "out of memory");

    for (size_t i = 0; i < COUNT_OF(protocols); i++) {
        for (size_t j = 0; (endpoint = host->option_item(self, protocols[i], j)); j++) {
            if (!listen_on(sip, protocols[i], endpoint))
                return false;
        }
    }

    /* Not the options' own default, or a centre that names only TLS would get UDP and TCP too. */
    if (!sip->udp_sockets && !sip->listeners)
        return listen_on(sip, "udp", FALLBACK_ENDPOINT) && listen_on(sip, "tcp", FALLBACK_ENDPOINT);
    return true;
}

static void release(const struct psapd_host *host, psapd_plugin *self)
{
    struct sip *sip = host->state(self);

    if (!sip)
        return;
    sendings_abandon(sip);
    resolver_free(sip->resolver);
    listeners_close_all(sip);
    connections_close_all(sip);
    udp_close_all(sip);
    transactions_free(sip->transactions);
    SSL_CTX_free(sip->tls);
    SSL_CTX_free(sip->client_tls);
    free(sip);
}

static void answer(const struct psapd_host *host, psapd_plugin *self, void *token,
                   const struct psapd_answer *given)
{
    server_answer(host->state(self), token, given);
}

static bool drain(const struct psapd_host *host, psapd_plugin *self)
{
    struct sip *sip = host->state(self);

    if (!sip->draining) {
        sip->draining = true;
        listeners_close_all(sip);
        udp_stop_reading(sip);
        connections_drain(sip);
    }
    return sip->answers_owed == 0 && sip->connection_count == 0;
}

static psapd_call *read_saved(const struct psapd_host *host, psapd_plugin *self, bytes saved)
{
    struct message message;

    if (!message_parse(&message, saved))
        return NULL;

    /* An editor may have changed the line ends, so the file says where the body ends. */
    message.body = bytes_after(message.raw, message.head_size);

    struct via via = via_read_top(&message);
    psapd_call *call =
        message.is_response ? NULL : request_to_call(host->state(self), &message, &via, NULL);
    if (call && !bytes_are(message.method, "MESSAGE"))
        host->add_finding(call, PSAPD_WARNING, "sip.method",
                          "The request was read as a MESSAGE, but is %.*s, which makes no call.",
                          QUOTED_ARGS(message.method));
    message_release(&message);
    return call;
}

static bool reaches(const struct psapd_host *host, psapd_plugin *self, const char *uri)
{
    struct hop hop;

    (void)host;
    (void)self;
    return hop_read(&hop, bytes_of(uri));
}

static void send_request(const struct psapd_host *host, psapd_plugin *self,
                         const struct psapd_outgoing *outgoing, void *token)
{
    sending_begin(host->state(self), outgoing, token);
}

static const struct psapd_transport transport = {
    .size = sizeof transport,
    .answer = answer,
    .drain = drain,
    .read_saved = read_saved,
    .reaches = reaches,
    .send = send_request,
};

PSAPD_PLUGIN(.name = "transport-sip",
             .summary = "Takes and places calls over SIP on UDP, TCP and TLS.", .options = options,
             .configure = configure, .reconfigure = load_certificate, .start = start,
             .release = release, .transport = &transport);
