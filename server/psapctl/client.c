#include "psapctl/client.h"

#include <errno.h>
#include <netdb.h>
#include <osipparser2/osip_parser.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/net.h"
#include "base/text.h"

enum { T1 = 500, T2 = 4000, UDP_LIMIT = 1300, HEAD_ALLOWANCE = 150 };

struct attempt {
    struct arena *arena;
    const struct outgoing *request;
    const char *host;
    const char *port;
    bool is_stream;
    int64_t deadline;
    int socket;
    struct buffer input;
};

static bool read_uri(struct attempt *attempt, osip_uri_t *uri, struct error *error)
{
    const struct outgoing *request = attempt->request;
    osip_uri_param_t *parameter = NULL;

    if (osip_uri_parse(uri, request->next_hop) != 0 || !uri->host)
        return error_set(error, "--to must be like sip:sos@HOST:PORT; a URN goes after --service");
    osip_uri_uparam_get_byname(uri, (char *)"transport", &parameter);

    const char *transport = parameter ? parameter->gvalue : NULL;
    if (!text_same(uri->scheme, "sip") ||
        (transport && !text_same(transport, "udp") && !text_same(transport, "tcp")))
        return error_set(error, "psapctl sends over UDP and TCP only");

    size_t size = request->rest.size + span_of(request->target).size + HEAD_ALLOWANCE;
    attempt->is_stream = transport ? text_same(transport, "tcp") : size > UDP_LIMIT;
    attempt->host = arena_copy(attempt->arena, span_of(uri->host));
    attempt->port = arena_copy(attempt->arena, span_of(uri->port ? uri->port : "5060"));
    return true;
}

static bool read_next_hop(struct attempt *attempt, struct error *error)
{
    osip_uri_t *uri;
    int64_t port;

    parser_init();
    osip_trace_initialize(TRACE_LEVEL0, stderr);
    if (osip_uri_init(&uri) != 0)
        return error_no_memory(error);

    bool is_read = read_uri(attempt, uri, error);
    osip_uri_free(uri);
    if (is_read &&
        (!span_to_integer(span_of(attempt->port), &port) || port < 1 || port > UINT16_MAX))
        return error_set(error, "\"%s\" is not a port", attempt->port);
    return is_read;
}

static bool fail(const struct attempt *attempt, int cause, struct error *error)
{
    return error_set(error, "no answer from %s port %s over %s: %s", attempt->host, attempt->port,
                     attempt->is_stream ? "TCP" : "UDP",
                     strerror(cause == EINPROGRESS || cause == EAGAIN ? ETIMEDOUT : cause));
}

static bool connect_to(struct attempt *attempt, const struct addrinfo *address)
{
    int64_t left = attempt->deadline - clock_monotonic();
    struct timeval patience = {left / SECOND, left % SECOND * 1000 + 1};

    if (attempt->socket >= 0)
        close(attempt->socket);
    attempt->socket = socket(address->ai_family, address->ai_socktype | SOCK_CLOEXEC, 0);
    return attempt->socket >= 0 &&
           setsockopt(attempt->socket, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience) == 0 &&
           connect(attempt->socket, address->ai_addr, address->ai_addrlen) == 0;
}

static struct span whole_request(const struct attempt *attempt)
{
    const struct outgoing *request = attempt->request;
    struct sockaddr_storage local = {0};
    socklen_t size = sizeof local;
    struct buffer whole = {0};

    getsockname(attempt->socket, (struct sockaddr *)&local, &size);
    buffer_format(&whole, "MESSAGE %s SIP/2.0\r\nVia: SIP/2.0/%s %s;rport;branch=%s\r\n",
                  request->target, attempt->is_stream ? "TCP" : "UDP",
                  endpoint_format(endpoint_from_socket((struct sockaddr *)&local)).text,
                  request->branch);
    buffer_add(&whole, request->rest);
    return buffer_move(&whole, attempt->arena);
}

static bool read_final(struct attempt *attempt, struct span head, struct final_response *response)
{
    osip_header_t *alert_error = NULL;
    osip_message_t *parsed;

    if (!span_find(head, attempt->request->branch) || osip_message_init(&parsed) != 0)
        return false;

    /* A body is not given to it, which it reports as an error once it has read the headers. */
    osip_message_parse(parsed, head.data, head.size);
    osip_message_header_get_byname(parsed, "alertmsg-error", 0, &alert_error);
    *response = (struct final_response){
        .status = parsed->status_code,
        .reason = arena_copy(attempt->arena, span_of(parsed->reason_phrase)),
        .alert_error = alert_error ? text_keep(attempt->arena, span_of(alert_error->hvalue)) : NULL,
    };
    osip_message_free(parsed);
    return response->status >= 200;
}

static bool find_final(struct attempt *attempt, struct final_response *response)
{
    struct span rest = buffer_span(&attempt->input);

    for (const char *start, *end;
         (start = span_find(rest, "SIP/2.0 ")) &&
         (end = span_find(span_between(start, span_end(rest)), "\r\n\r\n"));) {
        if (read_final(attempt, span_between(start, end + 4), response))
            return true;
        rest = span_between(end, span_end(rest));
    }
    return false;
}

/* Returns 0 with a final response, EAGAIN if none came in time, or else the cause. */
static int await_final(struct attempt *attempt, int64_t until, struct final_response *response)
{
    struct pollfd watched = {.fd = attempt->socket, .events = POLLIN};
    char chunk[64 * KIB];

    for (int64_t left;
         (left = until - clock_monotonic()) > 0 && poll(&watched, 1, (int)left) > 0;) {
        ssize_t size = recv(attempt->socket, chunk, sizeof chunk, 0);

        if (size < 0 || (size == 0 && attempt->is_stream))
            return size < 0 ? errno : ECONNRESET;
        buffer_add(&attempt->input, (struct span){chunk, (size_t)size});
        if (find_final(attempt, response))
            return 0;
        if (attempt->input.size > MIB)
            return EPROTO;
    }
    return EAGAIN;
}

static int exchange(struct attempt *attempt, struct final_response *response)
{
    struct span request = whole_request(attempt);
    int cause = EAGAIN;

    for (int64_t interval = T1; cause == EAGAIN && clock_monotonic() < attempt->deadline;
         interval = interval * 2 < T2 ? interval * 2 : T2) {
        int64_t next_try = clock_monotonic() + interval;
        bool is_last = attempt->is_stream || next_try > attempt->deadline;

        /* A server may answer and close a stream before it has read all of it. */
        if (send(attempt->socket, request.data, request.size, MSG_NOSIGNAL) < 0 &&
            !attempt->is_stream)
            return errno;
        cause = await_final(attempt, is_last ? attempt->deadline : next_try, response);
        if (is_last)
            break;
    }
    return cause;
}

bool client_send(struct arena *arena, const struct outgoing *request,
                 struct final_response *response, struct error *error)
{
    struct attempt attempt = {.arena = arena,
                              .request = request,
                              .deadline = clock_monotonic() + request->timeout,
                              .socket = -1};
    struct addrinfo *addresses;

    if (!read_next_hop(&attempt, error))
        return false;

    struct addrinfo wanted = {.ai_socktype = attempt.is_stream ? SOCK_STREAM : SOCK_DGRAM};
    int status = getaddrinfo(attempt.host, attempt.port, &wanted, &addresses);
    if (status != 0)
        return error_set(error, "cannot find the host %s: %s", attempt.host, gai_strerror(status));

    int cause = ETIMEDOUT;
    for (const struct addrinfo *each = addresses;
         each && cause && clock_monotonic() < attempt.deadline; each = each->ai_next)
        cause = connect_to(&attempt, each) ? exchange(&attempt, response) : errno;

    freeaddrinfo(addresses);
    buffer_release(&attempt.input);
    if (attempt.socket >= 0)
        close(attempt.socket);
    return cause == 0 || fail(&attempt, cause, error);
}
