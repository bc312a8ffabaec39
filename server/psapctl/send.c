/* psapctl send: builds an RFC 8876 call from files, which go into it byte for byte, and places it.
 */
#include <getopt.h>
#include <sodium.h>
#include <stdio.h>
#include <string.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/text.h"
#include "formats/limits.h"
#include "psapctl/client.h"
#include "psapctl/commands.h"
#include "psapctl/document.h"

static const char usage[] =
    "Usage: psapctl send --to URI [--alert FILE] [--location FILE] [--data FILE]... [--text TEXT]\n"
    "\n"
    "Places a call as a sensor does, and prints the answer.\n"
    "\n"
    "  --to URI         where to send it, such as 'sip:sos@127.0.0.1:5060;transport=tcp'.\n"
    "                   Without a transport: UDP up to 1,300 bytes, and TCP above\n"
    "  --alert FILE     a CAP alert\n"
    "  --location FILE  a PIDF-LO\n"
    "  --data FILE      a block of additional data, or crash data\n"
    "  --text TEXT      a plain text\n"
    "  --from URI       the caller (default: the alert's sender, if that is a SIP URI)\n"
    "  --service URN    the service to call through --to, such as urn:service:sos.fire\n"
    "  --timeout S      how many seconds to wait for the answer (default: 32)\n"
    "\n"
    "Exits with 0 on a 2xx answer, and with 1 on any other or none.\n";

struct order {
    struct arena *arena;
    const char *to;
    const char *from;
    const char *service;
    const char *alert_sender;
    double timeout;
    LIST_OF(struct document) documents;
};

static const char *random_word(struct arena *arena)
{
    return arena_format(arena, "%08x%08x%08x", randombytes_random(), randombytes_random(),
                        randombytes_random());
}

static bool fits_in_header(const char *uri)
{
    return uri && strchr(uri, ':') && text_is_ascii(span_of(uri)) &&
           !uri[strcspn(uri, " \t\r\n<>\"")];
}

static bool add_file(struct order *order, const char *path, enum document_kind kind,
                     struct error *error)
{
    struct arena *arena = order->arena;
    struct span content;

    if (!file_read(arena, path, CALL_SIZE_LIMIT, &content, error))
        return false;
    if (kind == DOCUMENT_DATA && document_kind_of(arena, content) != kind)
        return error_set(error, "%s is not a block of additional data", path);
    if (kind == DOCUMENT_ALERT)
        order->alert_sender = xml_label(arena, xml_find(document_root(arena, content), "sender"));

    const char *content_id = arena_format(arena, "%s@psapctl.invalid", random_word(arena));
    LIST_ADD(arena, &order->documents, document_describe(arena, content, kind, content_id));
    return true;
}

static bool apply_flag(struct order *order, int flag, const char *value, struct error *error)
{
    const char **uri = flag == 't' ? &order->to : flag == 'f' ? &order->from : &order->service;

    switch (flag) {
    case 'a':
        return add_file(order, value, DOCUMENT_ALERT, error);
    case 'l':
        return add_file(order, value, DOCUMENT_LOCATION, error);
    case 'd':
        return add_file(order, value, DOCUMENT_DATA, error);
    case 'x':
        LIST_ADD(order->arena, &order->documents,
                 ((struct document){.content = span_of(value),
                                    .media_type = "text/plain;charset=UTF-8"}));
        return true;
    case 'w':
        if (span_to_number(span_of(value), &order->timeout) && order->timeout > 0 &&
            order->timeout <= 3600)
            return true;
        return error_set(error, "--timeout takes seconds, up to 3600, not \"%s\"", value);
    case 't':
    case 'f':
    case 's':
        *uri = value;
        return fits_in_header(value) ||
               error_set(error, "\"%s\" is not a URI such as sip:USER@HOST", value);
    default:
        return error_set(error, "try \"psapctl send --help\"");
    }
}

static struct span build_body(const struct order *order, const char *boundary)
{
    struct buffer body = {0};

    for (size_t i = 0; i < order->documents.count; i++) {
        const struct document *document = &order->documents.items[i];

        buffer_format(&body, "--%s\r\nContent-Type: %s\r\n", boundary, document->media_type);
        if (document->content_id)
            buffer_format(
                &body, "Content-ID: %s\r\nContent-Disposition: by-reference;handling=optional\r\n",
                document->content_id);
        buffer_add_text(&body, "\r\n");
        buffer_add(&body, document->content);
        buffer_add_text(&body, "\r\n");
    }
    buffer_format(&body, "--%s--\r\n", boundary);
    return buffer_move(&body, order->arena);
}

static const char *caller_of(const struct order *order)
{
    struct span sender = span_of(order->alert_sender);

    if (order->from)
        return order->from;
    if (fits_in_header(order->alert_sender) &&
        (span_starts_with(sender, "sip:") || span_starts_with(sender, "sips:")))
        return order->alert_sender;
    return "sip:anonymous@anonymous.invalid";
}

/* All that follows the Via header, which only the client can write. */
static struct span build_rest(const struct order *order, const char *target)
{
    struct arena *arena = order->arena;
    const char *boundary = random_word(arena);
    struct span body = build_body(order, boundary);
    struct buffer rest = {0};
    bool has_location = false;

    buffer_format(&rest, "Max-Forwards: 70\r\nFrom: <%s>;tag=%s\r\nTo: <%s>\r\n", caller_of(order),
                  random_word(arena), target);
    buffer_format(&rest, "Call-ID: %s\r\nCSeq: 1 MESSAGE\r\n", random_word(arena));
    if (order->service)
        buffer_format(&rest, "Route: <%s;lr>\r\n", order->to);
    for (size_t i = 0; i < order->documents.count; i++) {
        const struct document *document = &order->documents.items[i];

        if (document->pointer_name)
            buffer_format(&rest, "%s: %s\r\n", document->pointer_name, document->pointer_value);
        has_location |= text_equal(document->pointer_name, "Geolocation");
    }
    if (has_location)
        buffer_add_text(&rest, "Geolocation-Routing: yes\r\nSupported: geolocation\r\n");
    buffer_format(&rest, "Content-Type: multipart/mixed;boundary=%s\r\nContent-Length: %zu\r\n\r\n",
                  boundary, body.size);
    buffer_add(&rest, body);
    return buffer_move(&rest, arena);
}

static int place(const struct order *order)
{
    const char *target = order->service ? order->service : order->to;
    struct outgoing request = {
        .next_hop = order->to,
        .target = target,
        .branch = arena_format(order->arena, "z9hG4bK%s", random_word(order->arena)),
        .rest = build_rest(order, target),
        .timeout = (int64_t)(order->timeout * (double)SECOND),
    };
    struct final_response response;
    struct error error;

    if (arena_failed(order->arena))
        return complain(EXIT_FAILED, "out of memory");
    if (!client_send(order->arena, &request, &response, &error))
        return complain(EXIT_FAILED, "%s", error.text);

    say("%d %s", response.status, response.reason);
    if (response.alert_error)
        say("AlertMsg-Error: %s", response.alert_error);
    return response.status / 100 == 2 ? EXIT_DONE : EXIT_FAILED;
}

int command_send(struct arena *arena, int argc, char **argv)
{
    static const struct option flags[] = {
        {"to", required_argument, NULL, 't'},       {"alert", required_argument, NULL, 'a'},
        {"location", required_argument, NULL, 'l'}, {"data", required_argument, NULL, 'd'},
        {"text", required_argument, NULL, 'x'},     {"from", required_argument, NULL, 'f'},
        {"service", required_argument, NULL, 's'},  {"timeout", required_argument, NULL, 'w'},
        {"help", no_argument, NULL, 'h'},           {0},
    };
    struct order order = {.arena = arena, .timeout = 32};
    struct error error;

    for (int flag; (flag = getopt_long(argc, argv, "h", flags, NULL)) != -1;) {
        if (flag == 'h') {
            fputs(usage, stdout);
            return EXIT_DONE;
        }
        if (!apply_flag(&order, flag, optarg, &error))
            return complain(EXIT_USAGE, "%s", error.text);
    }
    if (optind < argc)
        return complain(EXIT_USAGE, "unexpected \"%s\"; a file goes after --alert or --location",
                        argv[optind]);
    if (!order.to || order.documents.count == 0)
        return complain(EXIT_USAGE,
                        "send needs --to, and one of --alert, --location, --data and --text");
    return place(&order);
}
