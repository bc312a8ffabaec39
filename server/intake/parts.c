#include "intake/parts.h"

#include "base/text.h"
#include "formats/charset.h"
#include "formats/field.h"
#include "formats/limits.h"
#include "formats/pidf.h"
#include "intake/envelope.h"

/* A part, with the evidence about it. Its findings count only once we know what it is. */
struct candidate {
    struct part part;
    enum part_kind by_type;
    enum part_kind by_root;
    const struct pointer *named_by;
    bool is_fetched;
    struct findings text_findings;
    struct findings xml_findings;
};

typedef LIST_OF(struct candidate) candidate_list;

static const struct {
    const char *subtype;
    enum part_kind kind;
} media_types[] = {
    {"EmergencyCallData.cap+xml", PART_ALERT},
    {"cap+xml", PART_ALERT},                      /* draft -05 */
    {"common-alerting-protocol+xml", PART_ALERT}, /* draft -01 */
    {"pidf+xml", PART_LOCATION},
    {"held+xml", PART_LOCATION},
    {"text/plain", PART_TEXT},
    {"text/html", PART_TEXT},
};

static const char *const proper_types[] = {
    [PART_ALERT] = "application/EmergencyCallData.cap+xml",
    [PART_LOCATION] = "application/pidf+xml",
};

static const char *const kind_names[] = {
    [PART_ALERT] = "the alert",
    [PART_LOCATION] = "a location",
    [PART_DATA] = "additional data",
};

static enum part_kind kind_of_purpose(enum fetch_purpose purpose)
{
    if (purpose == FETCH_ALERT)
        return PART_ALERT;
    return purpose == FETCH_LOCATION ? PART_LOCATION : PART_DATA;
}

static enum part_kind kind_by_type(struct arena *arena, const struct part *part)
{
    const struct mime_part *mime = &part->mime;
    struct span type = span_of(mime->type);

    span_take_prefix(&type, "application/");
    for (size_t i = 0; i < COUNT_OF(media_types); i++) {
        if (span_is(type, media_types[i].subtype))
            return media_types[i].kind;
    }

    const char *data_type = data_type_named(arena, mime->type);
    if (data_type)
        return text_equal(data_type, "cap") ? PART_ALERT : PART_DATA;

    /* RFC 2045 section 5.2: content with no type is plain text. So is a multipart without parts. */
    bool is_untyped = !mime->type || span_starts_with(type, "multipart/");
    return is_untyped && text_is_readable(part->text) ? PART_TEXT : PART_UNKNOWN;
}

static bool holds_alert(const struct xml_element *element)
{
    XML_EACH_CHILD (child, element) {
        if (holds_alert(child))
            return true;
    }
    return cap_is_alert(element) && element->child;
}

static enum part_kind kind_by_root(struct arena *arena, const struct xml_element *root)
{
    if (!root)
        return PART_UNKNOWN;
    if (pidf_recognise(root))
        return PART_LOCATION;

    const char *data_type = data_type_named(arena, root->name);
    if (data_type && !text_equal(data_type, "cap"))
        return PART_DATA;
    if (cap_is_alert(root) || holds_alert(root))
        return PART_ALERT;
    return xml_find(root, "location-info") ? PART_LOCATION : PART_UNKNOWN;
}

static bool looks_like_xml(struct span text)
{
    return span_starts_with(span_trim_start(text), "<") ||
           span_find(span_limit(text, KIB), "<?xml");
}

static void read_as_xml(struct arena *arena, struct candidate *candidate)
{
    struct part *part = &candidate->part;

    part->xml = xml_read(&candidate->xml_findings, part->mime.name, part->text);
    candidate->by_root = kind_by_root(arena, part->xml.root);

    struct span unpacked = !candidate->by_root && part->xml.root
                               ? envelope_unpack(arena, part->xml.root)
                               : span_of("");
    if (unpacked.size) {
        part->xml = xml_read(&candidate->xml_findings, part->mime.name, unpacked);
        candidate->by_root = kind_by_root(arena, part->xml.root);
    }

    /* "<Presence> detected in the vault" is a sentence. */
    if (candidate->by_type == PART_TEXT && part->xml.root && !part->xml.root->child)
        candidate->by_root = PART_UNKNOWN;
}

static struct candidate examine(struct arena *arena, const struct mime_part *mime)
{
    struct candidate candidate = {
        .part = {.mime = *mime, .xml.fault = "it is not XML"},
        .text_findings.arena = arena,
        .xml_findings.arena = arena,
    };
    struct part *part = &candidate.part;

    part->text = charset_decode(&candidate.text_findings, mime->name, mime->content, mime->charset);
    candidate.by_type = kind_by_type(arena, part);
    if (candidate.by_type == PART_ALERT || candidate.by_type == PART_LOCATION ||
        span_ends_with(span_of(mime->type), "xml") || looks_like_xml(part->text))
        read_as_xml(arena, &candidate);
    return candidate;
}

/* A document that follows another in one part is read as a part of its own. */
static void add_candidates(struct arena *arena, const struct mime_part *mime,
                           candidate_list *candidates)
{
    struct candidate current = examine(arena, mime);

    while (current.part.xml.rest.size) {
        struct mime_part rest = {.name = mime->name, .content = current.part.xml.rest};
        struct candidate next =
            candidates->count < PART_LIMIT ? examine(arena, &rest) : (struct candidate){0};

        if (!next.by_root) {
            finding_note(
                &current.xml_findings, "xml.trailing",
                "%s has text after the end of the XML, which was not read: \"%s\". Remove it.",
                mime->name, EXCERPT(rest.content));
            break;
        }
        finding_note(&current.xml_findings, "xml.several",
                     "%s holds several documents. Give each a part of its own.", mime->name);
        LIST_ADD(arena, candidates, current);
        current = next;
    }
    LIST_ADD(arena, candidates, current);
}

/* Two parts may share a Content-ID, as in RFC 8876's own figures: the one that fits is meant. */
static struct candidate *find_named(struct candidate *candidates, size_t count,
                                    const struct pointer *pointer)
{
    enum part_kind wanted = kind_of_purpose(pointer->purpose);
    struct candidate *fallback = NULL;

    for (struct candidate *each = candidates; each < candidates + count; each++) {
        if (!text_same(each->part.mime.id, pointer->content_id))
            continue;
        if ((each->by_root ? each->by_root : each->by_type) == wanted)
            return each;

        bool is_plain_text =
            each->by_type == PART_TEXT && each->part.mime.type && wanted != PART_DATA;
        if (!fallback && !each->by_root && !each->named_by && !is_plain_text)
            fallback = each;
    }
    return fallback;
}

static void check_label(struct findings *findings, const struct candidate *candidate)
{
    const struct part *part = &candidate->part;
    bool has_proper_type = part->kind == PART_ALERT || part->kind == PART_LOCATION;

    if (has_proper_type && !text_same(part->mime.type, proper_types[part->kind]))
        finding_note(findings, "part.type", "%s holds %s, but its type is \"%s\". Use %s.",
                     part->mime.name, kind_names[part->kind], EXCERPT(span_of(part->mime.type)),
                     proper_types[part->kind]);
    if (has_proper_type && !candidate->named_by)
        finding_note(findings, "part.unnamed",
                     "%s holds %s, but no %s header names its Content-ID. Add or correct it.",
                     part->mime.name, kind_names[part->kind],
                     part->kind == PART_ALERT ? "Call-Info" : "Geolocation");
}

static const char *data_type_of(struct arena *arena, const struct candidate *candidate)
{
    if (candidate->by_root == PART_DATA)
        return data_type_named(arena, candidate->part.xml.root->name);
    if (candidate->named_by)
        return candidate->named_by->data_type;
    return data_type_named(arena, candidate->part.mime.type);
}

static struct part conclude(struct findings *findings, struct candidate *candidate)
{
    struct part *part = &candidate->part;

    if (candidate->named_by)
        part->kind = kind_of_purpose(candidate->named_by->purpose);
    else
        part->kind = candidate->by_root ? candidate->by_root : candidate->by_type;
    if (part->kind == PART_DATA)
        part->data_type = data_type_of(findings->arena, candidate);

    bool is_xml = part->kind != PART_UNKNOWN && part->kind != PART_TEXT && part->xml.root;
    if (is_xml || part->kind == PART_TEXT)
        findings_include(findings, &candidate->text_findings);
    if (is_xml)
        findings_include(findings, &candidate->xml_findings);
    if (!candidate->is_fetched)
        check_label(findings, candidate);
    return *part;
}

static void report_missing(struct findings *findings, const struct pointer *pointer,
                           const part_list *parts)
{
    enum part_kind wanted = kind_of_purpose(pointer->purpose);

    for (size_t i = 0; i < parts->count; i++) {
        const struct part *part = &parts->items[i];

        if (part->kind == wanted && text_equal(part->data_type, pointer->data_type)) {
            finding_note(findings, "part.content_id",
                         "No body part that holds %s has the Content-ID <%s>. Make the two match.",
                         kind_names[wanted], EXCERPT(span_of(pointer->content_id)));
            return;
        }
    }
    finding_warning(findings, "part.missing",
                    "The call says that %s is in the body part <%s>, but it is not there.",
                    kind_names[wanted], EXCERPT(span_of(pointer->content_id)));
}

part_list parts_identify(struct findings *findings, const struct mime_body *body,
                         const pointer_list *pointers)
{
    struct arena *arena = findings->arena;
    candidate_list candidates = {0};
    pointer_list unmet = {0};
    part_list parts = {0};

    for (size_t i = 0; i < body->parts.count; i++)
        add_candidates(arena, &body->parts.items[i], &candidates);

    for (size_t i = 0; i < pointers->count; i++) {
        const struct pointer *pointer = &pointers->items[i];

        if (!pointer->content_id)
            continue;

        struct candidate *named =
            candidates.count ? find_named(candidates.items, candidates.count, pointer) : NULL;
        if (!named) {
            LIST_ADD(arena, &unmet, *pointer);
        } else if (!named->named_by) {
            named->named_by = pointer;
            LIST_ADD(arena, &parts, conclude(findings, named));
        }
    }
    for (size_t i = 0; i < candidates.count; i++) {
        if (!candidates.items[i].named_by)
            LIST_ADD(arena, &parts, conclude(findings, &candidates.items[i]));
    }
    for (size_t i = 0; i < unmet.count; i++)
        report_missing(findings, &unmet.items[i], &parts);
    return parts;
}

struct part part_of_document(struct findings *findings, const struct fetch *fetch)
{
    struct arena *arena = findings->arena;
    struct span type = span_of(fetch->content_type);
    struct pointer pointer = {.purpose = fetch->purpose,
                              .data_type = fetch->data_type ? fetch->data_type : "Unknown"};
    struct mime_part mime = {
        .name = "A fetched document",
        .type = text_keep(arena, field_value(type)),
        .charset = text_keep(arena, field_parameter(type, "charset")),
        .content = fetch->content,
    };
    struct candidate candidate = examine(arena, &mime);

    candidate.named_by = &pointer;
    candidate.is_fetched = true;
    return conclude(findings, &candidate);
}

struct original part_original(const struct part *part, enum document_kind kind, size_t number)
{
    return (struct original){
        .kind = kind,
        .content = part->mime.content,
        .charset = part->mime.charset,
        .data_type = part->data_type,
        .other_type = part->xml.root ? NULL : part->mime.type,
        .number = number,
    };
}
