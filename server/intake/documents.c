#include "intake/documents.h"

#include "base/text.h"
#include "formats/limits.h"
#include "formats/pidf.h"
#include "intake/alerts.h"

#define CERTIFICATE_SIZE_LIMIT (64 * KIB)

/* HELD's <error> (RFC 5985 section 6.3), and its like from any other server. */
static const char *error_in(struct arena *arena, const struct xml_element *root)
{
    const char *code = xml_attribute(root, "code");
    const struct xml_element *message = xml_child(root, "message");

    if (xml_is(root, "html"))
        return "The server sent a web page instead.";
    if (!xml_is(root, "error"))
        return NULL;
    return arena_format(arena, "The server sent the error \"%s\": %s",
                        EXCERPT(span_of(code ? code : "unknown")),
                        message ? EXCERPT(xml_text(message)) : "it gave no reason.");
}

static bool has_alert(struct findings *findings, struct part *part)
{
    found_alerts alerts = alerts_find(findings, &(part_list){part, 1, 1});

    return alerts.count && alerts.items[0].alert;
}

static bool has_location(struct findings *findings, const struct part *part)
{
    location_list locations = {0};

    if (part->xml.root)
        pidf_read(findings, part->xml.root, 0, &locations, &(element_list){0});
    return locations.count > 0;
}

const char *document_fault(struct arena *arena, const struct fetch *fetch)
{
    struct findings unheeded = {.arena = arena};

    if (span_trim(fetch->content).size == 0)
        return "The server sent an empty document.";
    if (fetch->purpose == FETCH_CERTIFICATE)
        return fetch->content.size > CERTIFICATE_SIZE_LIMIT ? "It is too large for a certificate."
                                                            : NULL;

    struct part part = part_of_document(&unheeded, fetch);
    const char *error = error_in(arena, part.xml.root);
    if (error)
        return error;
    if (fetch->purpose == FETCH_ALERT && !has_alert(&unheeded, &part))
        return "The document holds no CAP alert that can be read.";
    if (fetch->purpose == FETCH_LOCATION && !has_location(&unheeded, &part))
        return "The document holds no location that can be used.";
    return NULL;
}

static void add_documents(struct call *call, enum fetch_purpose purpose, part_list *parts)
{
    const struct fetch *ordered[REFERENCE_LIMIT];
    size_t count = 0;

    for (size_t i = 0; i < call->fetches.count && count < REFERENCE_LIMIT; i++) {
        const struct fetch *fetch = &call->fetches.items[i];
        size_t place = count;

        if (fetch->purpose != purpose || fetch->content.size == 0)
            continue;
        for (; purpose == FETCH_ALERT && place && ordered[place - 1]->version > fetch->version;
             place--)
            ordered[place] = ordered[place - 1];
        ordered[place] = fetch;
        count++;
    }
    for (size_t i = 0; i < count; i++)
        LIST_ADD(call->arena, parts, part_of_document(&call->findings, ordered[i]));
}

part_list documents_join(struct call *call, const part_list *body_parts)
{
    part_list parts = {0};

    if (call->fetches.count == 0)
        return *body_parts;
    add_documents(call, FETCH_LOCATION, &parts);
    for (size_t i = 0; i < body_parts->count; i++)
        LIST_ADD(call->arena, &parts, body_parts->items[i]);
    add_documents(call, FETCH_DATA, &parts);
    add_documents(call, FETCH_ALERT, &parts);
    return parts;
}
