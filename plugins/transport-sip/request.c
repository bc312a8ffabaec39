#include "request.h"

#include <openssl/ssl.h>

#include "address.h"
#include "compose.h"

const char *request_missing_field(const struct message *request)
{
    static const char *const required[] = {"Via", "From", "To", "Call-ID", "CSeq"};

    for (size_t i = 0; i < COUNT_OF(required); i++) {
        if (message_header(request, required[i]).size == 0)
            return required[i];
    }
    return NULL;
}

/* RFC 6442's tags, and RFC 4412's: every call here is an emergency call already. */
static bool is_supported(bytes tag)
{
    static const char *const supported[] = {"geolocation", "geolocation-http", "geolocation-sip",
                                            "resource-priority"};

    for (size_t i = 0; i < COUNT_OF(supported); i++) {
        if (bytes_are_any_case(tag, supported[i]))
            return true;
    }
    return tag.size == 0;
}

bool request_asks_too_much(const struct sip *sip, const struct message *request,
                           struct queue *headers)
{
    const char *name = sip->host->is_proxy(sip->self) ? "Proxy-Require" : "Require";
    size_t count = 0;

    for (size_t i = 0; i < request->header_count; i++) {
        bytes tags = request->headers[i].value;

        while (bytes_are_any_case(request->headers[i].name, name) && tags.size) {
            bytes tag = field_take(&tags, ',');

            if (!is_supported(tag) && count++ < 16)
                queue_format(headers, "%s%.*s", count == 1 ? "Unsupported: " : ", ",
                             BYTES_ARGS(bytes_front(tag, 200)));
        }
    }
    if (count)
        queue_add(headers, bytes_of("\r\n"));
    return count > 0;
}

static void report_fields(const struct psapd_host *host, psapd_call *call,
                          const struct message *request, const struct via *via)
{
    static const char *const parties[] = {"From", "To"};
    const char *missing = request_missing_field(request);

    if (missing)
        host->add_finding(call, PSAPD_WARNING, "sip.missing_header",
                          "The request has no %s header, so its sender may not recognise the "
                          "answer. Add one.",
                          missing);
    if (via->text.size && (via->was_mended || !via->is_readable))
        host->add_finding(
            call, PSAPD_NOTE, "sip.via",
            "The Via header \"%.*s\" is malformed. Write it as SIP/2.0/TCP HOST:PORT.",
            QUOTED_ARGS(via->text));
    for (size_t i = 0; i < COUNT_OF(parties); i++) {
        bytes field = message_header(request, parties[i]);

        if (field.size && !party_is_readable(field))
            host->add_finding(call, PSAPD_NOTE, "sip.address",
                              "The %s header \"%.*s\" holds no URI. Write it as <sip:USER@HOST> "
                              "or <urn:service:sos>.",
                              parties[i], QUOTED_ARGS(field));
    }
}

static void report_framing(const struct psapd_host *host, psapd_call *call,
                           const struct message *request, bool is_stream)
{
    size_t received = request->body.size;
    bool is_unstated =
        request->length == LENGTH_UNREADABLE || (request->length == LENGTH_ABSENT && is_stream);

    if (request->has_bare_lf)
        host->add_finding(call, PSAPD_NOTE, "sip.line_ends",
                          "The request's header lines end in LF alone. End them in CRLF.");
    if (request->has_bad_line)
        host->add_finding(call, PSAPD_NOTE, "sip.header_line",
                          "A line among the request's headers is no header, and was passed over.");
    if (is_unstated)
        host->add_finding(
            call, PSAPD_NOTE, "sip.no_length",
            "The request has no usable Content-Length. Give the body's size in bytes.");
    if (request->length == LENGTH_STATED && request->content_length != received)
        host->add_finding(call, PSAPD_WARNING, "sip.wrong_length",
                          "Content-Length says %zu bytes, but the body has %zu. Count bytes, not "
                          "characters. Some of the call may be missing.",
                          request->content_length, received);
}

/* Returns the status with which SIP demands that the request be refused, or 0. */
static int refusal_of(const struct sip *sip, const struct message *request)
{
    struct queue unsupported = {0};
    bool asks_too_much = request_asks_too_much(sip, request, &unsupported);

    queue_release(&unsupported);
    if (request->raw.size > MESSAGE_LIMIT || request->head_size > HEAD_LIMIT)
        return 513;
    if (!bytes_are_any_case(request->version, "SIP/2.0"))
        return 505;
    if (sip->host->is_proxy(sip->self) && hops_left(request) == 0)
        return 483;
    if (sip->host->is_proxy(sip->self) && has_looped(sip, request))
        return 482;
    return asks_too_much ? 420 : 0;
}

static void report_refusal(const struct psapd_host *host, psapd_call *call, int refusal)
{
    if (refusal == 420)
        host->add_finding(
            call, PSAPD_ERROR, "sip.require",
            "The request requires a SIP extension that psapd lacks. Remove it from Require.");
    if (refusal == 482 || refusal == 483)
        host->add_finding(
            call, PSAPD_ERROR, "sip.loop",
            "The request has been here before, or has no hops left. Check the routes.");
    if (refusal == 505)
        host->add_finding(call, PSAPD_ERROR, "sip.version", "The request is not SIP/2.0.");
    if (refusal == 513)
        host->add_finding(call, PSAPD_ERROR, "sip.size",
                          "The request is over 1 MiB, or its headers are over 64 KiB.");
}

static void add_certificate(struct queue *der, const X509 *certificate)
{
    unsigned char *encoded = NULL;
    int size = certificate ? i2d_X509(certificate, &encoded) : 0;

    if (size > 0)
        queue_add(der, (bytes){(const char *)encoded, (size_t)size});
    OPENSSL_free(encoded);
}

static struct queue certificates_of(const SSL *tls)
{
    STACK_OF(X509) *chain = tls ? SSL_get_peer_cert_chain(tls) : NULL;
    struct queue der = {0};

    add_certificate(&der, tls ? SSL_get0_peer_certificate(tls) : NULL);
    for (int i = 0; i < sk_X509_num(chain); i++)
        add_certificate(&der, sk_X509_value(chain, i));
    return der;
}

psapd_call *request_to_call(const struct sip *sip, const struct message *request,
                            const struct via *via, const struct path *path)
{
    struct address_text peer = path ? address_with_port(&path->peer) : (struct address_text){""};
    const SSL *tls = path ? path->tls : NULL;
    struct queue certificates = certificates_of(tls);
    struct psapd_request neutral = {
        .size = sizeof neutral,
        .protocol = path ? path->protocol : "file",
        .peer = peer.text,
        .peer_unproven = path && !path->connection,
        .call_id = message_header(request, "Call-ID"),
        .target = request->target,
        .from = party_read(message_header(request, "From")).uri,
        .headers = request->headers,
        .header_count = request->header_count,
        .raw = request->raw,
        .body = request->body,
        .tls_version = tls ? SSL_get_version(tls) : NULL,
        .tls_cipher = tls ? SSL_get_cipher_name(tls) : NULL,
        .refusal = refusal_of(sip, request),
        .tls_certificates = queue_bytes(&certificates),
    };

    psapd_call *call = sip->host->new_call(sip->self, &neutral);
    queue_release(&certificates);
    if (call) {
        report_refusal(sip->host, call, neutral.refusal);
        report_fields(sip->host, call, request, via);
        report_framing(sip->host, call, request, path && path->connection);
    }
    return call;
}
