#include "compose.h"

#include <sodium.h>
#include <stdio.h>

#include "address.h"
#include "response.h"

enum { UDP_LIMIT = 1300, VIA_ALLOWANCE = 130, USUAL_HOPS = 70 };

struct loop_mark {
    char text[2 * crypto_shorthash_BYTES + 1];
};

static struct message given_headers(const struct draft *draft)
{
    return (struct message){.headers = (struct psapd_header *)draft->outgoing->headers,
                            .header_count = draft->outgoing->header_count};
}

/* A call is routed by what it holds, so one that comes back is in a loop, and never a spiral. */
static struct loop_mark loop_mark_of(const struct sip *sip, bytes call_id)
{
    unsigned char hash[crypto_shorthash_BYTES];
    struct loop_mark mark;

    crypto_shorthash(hash, (const unsigned char *)call_id.data, call_id.size, sip->loop_key);
    sodium_bin2hex(mark.text, sizeof mark.text, hash, sizeof hash);
    return mark;
}

bool has_looped(const struct sip *sip, const struct message *request)
{
    struct loop_mark mark = loop_mark_of(sip, message_header(request, "Call-ID"));

    for (size_t i = 0; i < request->header_count; i++) {
        const struct psapd_header *header = &request->headers[i];

        if (bytes_are_any_case(header->name, "Via") &&
            memmem(header->value.data, header->value.size, mark.text, strlen(mark.text)))
            return true;
    }
    return false;
}

long hops_left(const struct message *request)
{
    bytes value = message_header(request, "Max-Forwards");
    long hops = 0;

    if (value.size == 0 || bytes_run(value, DIGITS) < value.size)
        return USUAL_HOPS + 1;
    for (size_t i = 0; i < value.size && hops <= UINT8_MAX; i++)
        hops = hops * 10 + (value.data[i] - '0');
    return hops <= UINT8_MAX ? hops : USUAL_HOPS + 1;
}

void draft_begin(struct draft *draft, const struct psapd_outgoing *outgoing)
{
    unsigned char random[sizeof draft->call_id / 2];

    *draft = (struct draft){
        .outgoing = outgoing,
        .calls_hop = strcmp(outgoing->target, outgoing->next_hop) == 0,
        .sequence = 1,
    };
    randombytes_buf(random, sizeof random);
    sodium_bin2hex(draft->call_id, sizeof draft->call_id, random, sizeof random);
}

const char *draft_target(const struct draft *draft)
{
    return draft->calls_hop ? draft->hop.uri : draft->outgoing->target;
}

static bool is_ours_to_write(bytes name)
{
    static const char *const ours[] = {"Via", "Route", "Max-Forwards", "Content-Length"};

    for (size_t i = 0; i < COUNT_OF(ours); i++) {
        if (bytes_are_any_case(name, ours[i]))
            return true;
    }
    return false;
}

static void add_missing(struct queue *request, const struct draft *draft)
{
    struct message given = given_headers(draft);

    if (!message_header(&given, "From").data)
        queue_format(request, "From: <%s>;tag=%.12s\r\n", draft->outgoing->from, draft->call_id);
    if (!message_header(&given, "To").data)
        queue_format(request, "To: <%s>\r\n", draft->outgoing->target);
    if (!message_header(&given, "Call-ID").data)
        queue_format(request, "Call-ID: %s\r\n", draft->call_id);
    if (!message_header(&given, "CSeq").data)
        queue_format(request, "CSeq: %u MESSAGE\r\n", draft->sequence);
}

static void add_headers(struct queue *request, const struct draft *draft)
{
    struct message given = given_headers(draft);
    struct via earlier = via_read_top(&given);
    union address peer;

    earlier.is_readable &= address_read_endpoint(&peer, draft->outgoing->peer);
    response_add_vias(request, &given, &earlier, &peer);
    queue_format(request, "Max-Forwards: %ld\r\n", hops_left(&given) ? hops_left(&given) - 1 : 0);
    if (!draft->calls_hop)
        queue_format(request, "Route: <%s%s>\r\n", draft->hop.uri,
                     draft->hop.routes_loosely ? "" : ";lr");
    add_missing(request, draft);
    for (size_t i = 0; i < given.header_count; i++) {
        if (!is_ours_to_write(given.headers[i].name))
            queue_format(request, "%.*s: %.*s\r\n", BYTES_ARGS(given.headers[i].name),
                         BYTES_ARGS(given.headers[i].value));
    }
    queue_add(request, queue_bytes(&draft->credentials));
    queue_format(request, "Content-Length: %zu\r\n\r\n", draft->outgoing->body.size);
}

bool draft_is_large(const struct draft *draft)
{
    struct queue headers = {0};

    add_headers(&headers, draft);

    size_t size = queue_bytes(&headers).size + strlen(draft_target(draft)) + VIA_ALLOWANCE;
    queue_release(&headers);
    return size + draft->outgoing->body.size > UDP_LIMIT;
}

void compose(struct exchange *exchange, const struct draft *draft)
{
    struct message given = given_headers(draft);
    bytes call_id = message_header(&given, "Call-ID");

    snprintf(exchange->branch, sizeof exchange->branch, "z9hG4bK%s.%08x%08x",
             loop_mark_of(exchange->sip, call_id.data ? call_id : bytes_of(draft->call_id)).text,
             randombytes_random(), randombytes_random());
    queue_format(&exchange->request, "MESSAGE %s SIP/2.0\r\nVia: SIP/2.0/%s %s;rport;branch=%s\r\n",
                 draft_target(draft), protocol_name(exchange->destination.protocol),
                 address_with_port(&exchange->local).text, exchange->branch);
    add_headers(&exchange->request, draft);
    queue_add(&exchange->request, draft->outgoing->body);
}
