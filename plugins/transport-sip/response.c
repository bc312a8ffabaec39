#include "response.h"

#include <inttypes.h>

#include "address.h"
#include "connection.h"
#include "udp.h"

static const struct {
    int status;
    const char *reason;
} reasons[] = {
    {200, "OK"},
    {302, "Moved Temporarily"},
    {400, "Bad Request"},
    {401, "Unauthorized"},
    {403, "Forbidden"},
    {405, "Method Not Allowed"},
    {408, "Request Timeout"},
    {415, "Unsupported Media Type"},
    {420, "Bad Extension"},
    {425, "Bad Alert Message"},
    {428, "Use Identity Header"},
    {436, "Bad Identity Info"},
    {437, "Unsupported Credential"},
    {438, "Invalid Identity Header"},
    {481, "Call/Transaction Does Not Exist"},
    {482, "Loop Detected"},
    {483, "Too Many Hops"},
    {500, "Server Internal Error"},
    {501, "Not Implemented"},
    {503, "Service Unavailable"},
    {504, "Server Time-out"},
    {505, "Version Not Supported"},
    {513, "Message Too Large"},
};

static void add_text(struct queue *queue, const char *text)
{
    queue_add(queue, bytes_of(text));
}

/* RFC 3261 section 18.2.1 and RFC 3581: tell the sender where its request was seen to come from. */
static void add_top_via(struct queue *echo, const struct via *via, const union address *peer)
{
    struct address_text source = address_host(peer);
    bytes parameters = via->text;

    queue_add(echo, field_take(&parameters, ';'));
    while (parameters.size) {
        bytes parameter = field_take(&parameters, ';');
        bytes name = bytes_trim(bytes_front(parameter, bytes_index(parameter, '=')));

        if (bytes_are_any_case(name, "rport")) {
            queue_format(echo, ";rport=%u", address_port(peer));
        } else if (name.size && !bytes_are_any_case(name, "received")) {
            add_text(echo, ";");
            queue_add(echo, parameter);
        }
    }
    if (via->has_rport || strcasecmp(via->host, source.text) != 0)
        queue_format(echo, ";received=%s", source.text);
}

void response_add_vias(struct queue *echo, const struct message *request, const struct via *top,
                       const union address *peer)
{
    bool is_first = true;

    for (size_t i = 0; i < request->header_count; i++) {
        bytes values = request->headers[i].value;

        if (!bytes_are_any_case(request->headers[i].name, "Via"))
            continue;
        add_text(echo, "Via: ");
        if (is_first && top->is_readable) {
            field_take(&values, ',');
            add_top_via(echo, top, peer);
            add_text(echo, values.size ? "," : "");
        }
        queue_add(echo, values);
        add_text(echo, "\r\n");
        is_first = false;
    }
}

void response_echo(struct queue *echo, const struct message *request, const struct via *via,
                   const union address *peer, uint64_t tag)
{
    static const char *const echoed[] = {"From", "To", "Call-ID", "CSeq"};

    response_add_vias(echo, request, via, peer);
    for (size_t i = 0; i < COUNT_OF(echoed); i++) {
        bytes value = message_header(request, echoed[i]);

        if (!value.data)
            continue;
        add_text(echo, echoed[i]);
        add_text(echo, ": ");
        queue_add(echo, value);
        if (strcmp(echoed[i], "To") == 0 && !party_read(value).has_tag)
            queue_format(echo, ";tag=%016" PRIx64, tag);
        add_text(echo, "\r\n");
    }
}

void response_status(struct queue *outcome, int status, const char *reason)
{
    for (size_t i = 0; !reason && i < COUNT_OF(reasons); i++) {
        if (reasons[i].status == status)
            reason = reasons[i].reason;
    }
    queue_format(outcome, "SIP/2.0 %d %s\r\n", status, reason ? reason : "Refused");
}

void response_send(const struct path *path, bytes outcome, bytes echo)
{
    size_t status_line = bytes_index(outcome, '\n') + 1;
    struct queue response = {0};

    queue_add(&response, bytes_front(outcome, status_line));
    queue_add(&response, echo);
    queue_add(&response, bytes_after(outcome, status_line));
    add_text(&response, "Content-Length: 0\r\n\r\n");

    if (!response.failed && path->connection)
        connection_send(path->connection, queue_bytes(&response));
    else if (!response.failed)
        udp_send(path, queue_bytes(&response));
    queue_release(&response);
}
