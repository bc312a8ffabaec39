#include "routing/relay.h"

#include "base/text.h"

static bool is_about_content(const char *name)
{
    return span_starts_with(span_of(name), "Content-") ||
           span_starts_with(span_of(name), "Geolocation") || text_same(name, "Call-Info");
}

static bool is_claim(const char *name)
{
    return text_same(name, "P-Asserted-Identity") || text_same(name, "P-Preferred-Identity");
}

static bool may_add_location(const struct call *call)
{
    /* A signature may cover the body, and an encoded one cannot become a part as it is. */
    static const char *const obstacles[] = {"Geolocation", "Identity", "Content-Encoding",
                                            "Content-Transfer-Encoding"};

    for (size_t i = 0; i < COUNT_OF(obstacles); i++) {
        if (call_header(call, obstacles[i]).size)
            return false;
    }
    return call->locations.count == 0;
}

/* The body, unchanged, becomes the first part of a new one. */
static void add_default_location(struct forwarding *forwarding, const struct call *call)
{
    struct arena *arena = forwarding->arena;
    const char *type = pair_find(&call->request.headers, "Content-Type", 0);
    struct parcel wrapped = {0};
    document_list documents = {0};
    struct document original = {.content = call->request.body,
                                .media_type = type ? type : "text/plain",
                                .content_id = pair_find(&call->request.headers, "Content-ID", 0)};

    for (size_t i = 0; i < forwarding->parcel.headers.count; i++) {
        struct pair header = forwarding->parcel.headers.items[i];

        if (!span_starts_with(span_of(header.name), "Content-"))
            LIST_ADD(arena, &wrapped.headers, header);
    }
    if (original.content.size)
        LIST_ADD(arena, &documents, original);
    LIST_ADD(arena, &documents,
             document_new(arena, forwarding->routing->default_location, DOCUMENT_LOCATION));
    parcel_pack(&wrapped, arena, &documents);
    forwarding->parcel = wrapped;
}

void relay_prepare(struct forwarding *forwarding, const struct call *call, const char *asserted)
{
    struct arena *arena = forwarding->arena;
    const struct request *request = &call->request;
    bool is_sip = !span_starts_with(span_of(request->protocol), "http");

    forwarding->target = service_of(request->target);
    forwarding->first_target =
        is_sip && fits_in_header(request->target) ? request->target : forwarding->target;
    forwarding->from = fits_in_header(request->from) ? request->from : ANONYMOUS_URI;
    forwarding->peer = request->peer;
    forwarding->locations = &call->locations;
    forwarding->parcel.body = request->body;
    for (size_t i = 0; i < request->headers.count; i++) {
        struct pair header = request->headers.items[i];

        if (is_sip ? !is_claim(header.name) : is_about_content(header.name))
            LIST_ADD(arena, &forwarding->parcel.headers, header);
    }
    if (fits_in_header(asserted))
        parcel_add_header(&forwarding->parcel, arena, "P-Asserted-Identity",
                          arena_format(arena, "<%s>", asserted));
    if (forwarding->routing->default_location.size && may_add_location(call))
        add_default_location(forwarding, call);
}

pair_list relay_answer_headers(struct arena *arena, const struct outcome *outcome)
{
    static const char *const echoed[] = {"Via", "From", "To", "Call-ID", "CSeq", NULL};
    pair_list headers = {0};

    for (size_t i = 0; i < outcome->headers.count; i++) {
        struct pair header = outcome->headers.items[i];

        if (text_index(echoed, header.name) < 0 &&
            !span_starts_with(span_of(header.name), "Content-"))
            LIST_ADD(arena, &headers, header);
    }
    return headers;
}
