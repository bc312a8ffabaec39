#include "transport-http/request.h"

#include <netdb.h>
#include <stdlib.h>

#define DEFAULT_TARGET "urn:service:sos"
#define ALERT_ID "alert@transport-http.invalid"
enum { HEADER_LIMIT = 128 };

struct head {
    bytes path;
    struct psapd_header headers[HEADER_LIMIT + 2];
    size_t count;
    bytes body;
};

static bool holds_secret(const char *name)
{
    static const char *const hints[] = {"auth", "cookie", "credential", "key",
                                        "pass", "secret", "token"};

    for (size_t i = 0; i < COUNT_OF(hints); i++) {
        if (strcasestr(name, hints[i]) && strcasecmp(name, "Idempotency-Key") != 0)
            return true;
    }
    return false;
}

static void write_on_one_line(FILE *raw, const char *text, const char *breaks)
{
    for (; *text; text++)
        fputc(strchr(breaks, *text) ? '_' : *text, raw);
}

static enum MHD_Result write_header(void *raw, enum MHD_ValueKind kind, const char *name,
                                    const char *value)
{
    (void)kind;
    write_on_one_line(raw, name, "\r\n");
    fputs(": ", raw);
    write_on_one_line(raw, holds_secret(name) ? "(withheld)" : bytes_of(value).data, "\r\n");
    fputs("\r\n", raw);
    return MHD_YES;
}

void request_write_head(FILE *raw, struct MHD_Connection *connection, const char *path)
{
    fputs("POST ", raw);
    write_on_one_line(raw, path, "\r\n ");
    fputs(" HTTP/1.1\r\n", raw);
    MHD_get_connection_values(connection, MHD_HEADER_KIND, write_header, raw);
    fputs("\r\n", raw);
}

static bytes value_of(const struct head *head, const char *name)
{
    for (size_t i = 0; i < head->count; i++) {
        if (bytes_are_any_case(head->headers[i].name, name))
            return head->headers[i].value;
    }
    return bytes_of("");
}

static void add_header(struct head *head, bytes name, bytes value)
{
    head->headers[head->count++] = (struct psapd_header){name, value};
}

static bool read_head(bytes raw, struct head *head)
{
    bytes line = bytes_take(&raw, '\n');

    if (!bytes_are(bytes_take_word(&line), "POST"))
        return false;
    head->path = bytes_take_word(&line);
    if (!bytes_begin_any_case(bytes_take_word(&line), "HTTP/"))
        return false;
    while ((line = bytes_trim(bytes_take(&raw, '\n'))).size) {
        bytes name = bytes_take(&line, ':');

        if (head->count < HEADER_LIMIT)
            add_header(head, name, bytes_trim(line));
    }
    head->body = raw;
    return true;
}

/* Over HTTP, an alert by itself need not be named as it must be in SIP. */
static void name_lone_alert(struct head *head)
{
    bytes type = value_of(head, "Content-Type");
    bool is_alert = bytes_begin_any_case(type, "application/EmergencyCallData.cap+xml") ||
                    bytes_begin_any_case(type, "application/cap+xml");

    if (!is_alert || value_of(head, "Content-ID").size)
        return;
    add_header(head, bytes_of("Content-ID"), bytes_of("<" ALERT_ID ">"));
    add_header(head, bytes_of("Call-Info"),
               bytes_of("<cid:" ALERT_ID ">;purpose=EmergencyCallData.cap"));
}

static bytes uri_in(bytes field)
{
    if (bytes_contain(field, '<'))
        bytes_take(&field, '<');
    return bytes_take(&field, '>');
}

static void write_peer(struct MHD_Connection *connection, char *peer, size_t size)
{
    const struct sockaddr *address =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr;
    bool is_ipv6 = address->sa_family == AF_INET6;
    char host[INET6_ADDRSTRLEN + 20] = "";
    char port[8] = "";

    getnameinfo(address, is_ipv6 ? sizeof(struct sockaddr_in6) : sizeof(struct sockaddr_in), host,
                sizeof host, port, sizeof port, NI_NUMERICHOST | NI_NUMERICSERV);
    host[strcspn(host, "%")] = '\0';
    snprintf(peer, size, is_ipv6 ? "[%s]:%s" : "%s:%s", host, port);
}

/* Returns what the certificates lie in, for free(). */
static char *describe_tls(gnutls_session_t session, struct psapd_request *request)
{
    unsigned count = 0;
    const gnutls_datum_t *chain = gnutls_certificate_get_peers(session, &count);
    char *der = NULL;
    FILE *all = chain ? open_memstream(&der, &request->tls_certificates.size) : NULL;

    request->protocol = "https";
    request->tls_version =
        gnutls_protocol_get_version(session) == GNUTLS_TLS1_2 ? "TLSv1.2" : "TLSv1.3";
    request->tls_cipher = gnutls_cipher_get_name(gnutls_cipher_get(session));
    if (!all)
        return NULL;
    for (unsigned i = 0; i < count; i++)
        fwrite(chain[i].data, 1, chain[i].size, all);
    fclose(all);
    request->tls_certificates.data = der;
    return der;
}

psapd_call *request_to_call(const struct http *http, bytes raw, struct MHD_Connection *connection)
{
    struct head head = {0};
    char peer[INET6_ADDRSTRLEN + 32];

    if (!read_head(raw, &head))
        return NULL;
    name_lone_alert(&head);

    bytes service = bytes_after(head.path, 1);
    bytes call_id = value_of(&head, "Call-ID");
    struct psapd_request request = {
        .size = sizeof request,
        .protocol = connection ? "http" : "file",
        .peer = connection ? peer : NULL,
        .call_id = call_id.size ? call_id : value_of(&head, "Idempotency-Key"),
        .target =
            bytes_begin_any_case(service, "urn:service:") ? service : bytes_of(DEFAULT_TARGET),
        .from = uri_in(value_of(&head, "From")),
        .headers = head.headers,
        .header_count = head.count,
        .raw = raw,
        .body = head.body,
    };
    const union MHD_ConnectionInfo *tls =
        connection ? MHD_get_connection_info(connection, MHD_CONNECTION_INFO_GNUTLS_SESSION) : NULL;
    char *certificates = tls && tls->tls_session ? describe_tls(tls->tls_session, &request) : NULL;

    if (connection)
        write_peer(connection, peer, sizeof peer);

    psapd_call *call = http->host->new_call(http->self, &request);
    free(certificates);
    return call;
}
