#include "formats/document.h"

#include <sodium.h>
#include <string.h>

#include "base/text.h"
#include "formats/charset.h"
#include "formats/data.h"
#include "formats/pidf.h"

#define TOKEN_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.+/"

const struct xml_element *document_root(struct arena *arena, struct span content)
{
    struct findings unheeded = {.arena = arena};

    return xml_read(&unheeded, "", charset_decode(&unheeded, "", content, NULL)).root;
}

static const char *data_type_of(struct arena *arena, const struct xml_element *root)
{
    return root ? data_type_named(arena, root->name) : NULL;
}

enum document_kind document_kind_of(struct arena *arena, struct span content)
{
    const struct xml_element *root = document_root(arena, content);

    if (pidf_recognise(root))
        return DOCUMENT_LOCATION;
    return data_type_of(arena, root) ? DOCUMENT_DATA : DOCUMENT_ALERT;
}

/* `type` is as for document_by_uri(). */
static struct document describe_as(struct arena *arena, struct span content, const char *type,
                                   const char *content_id)
{
    struct document document =
        document_by_uri(arena, arena_format(arena, "cid:%s", content_id), type);

    document.content = content;
    document.content_id = arena_format(arena, "<%s>", content_id);
    document.media_type = type ? arena_format(arena, "application/" DATA_PREFIX "%s+xml", type)
                               : "application/pidf+xml";
    return document;
}

struct document document_describe(struct arena *arena, struct span content, enum document_kind kind,
                                  const char *content_id)
{
    const char *type = kind == DOCUMENT_ALERT ? "cap" : NULL;

    if (kind == DOCUMENT_DATA)
        type = span_of(data_type_of(arena, document_root(arena, content))).data;
    return describe_as(arena, content, type, content_id);
}

static bool is_token(const char *text)
{
    return text && *text && !text[strspn(text, TOKEN_CHARACTERS)];
}

static const char *new_content_id(struct arena *arena)
{
    return arena_format(arena, "%s@psapd.invalid", random_word(arena));
}

struct document document_of_original(struct arena *arena, const struct original *original)
{
    const char *type = original->kind == DOCUMENT_ALERT ? "cap" : NULL;

    if (original->kind == DOCUMENT_DATA)
        type = is_token(original->data_type) ? original->data_type : "Unknown";

    struct document document = describe_as(arena, original->content, type, new_content_id(arena));
    if (is_token(original->other_type))
        document.media_type = original->other_type;
    if (is_token(original->charset))
        document.media_type =
            arena_format(arena, "%s;charset=%s", document.media_type, original->charset);
    return document;
}

bool fits_in_header(const char *uri)
{
    return uri && strchr(uri, ':') && text_is_ascii(span_of(uri)) &&
           text_is_readable(span_of(uri)) && !uri[strcspn(uri, " \t\r\n<>\"")];
}

const char *random_word(struct arena *arena)
{
    return arena_format(arena, "%08x%08x%08x", randombytes_random(), randombytes_random(),
                        randombytes_random());
}

struct document document_new(struct arena *arena, struct span content, enum document_kind kind)
{
    return document_describe(arena, content, kind, new_content_id(arena));
}

struct document document_of_text(const char *text)
{
    return (struct document){.content = span_of(text), .media_type = "text/plain;charset=UTF-8"};
}

struct document document_by_uri(struct arena *arena, const char *uri, const char *type)
{
    if (!type)
        return (struct document){.pointer_name = "Geolocation",
                                 .pointer_value = arena_format(arena, "<%s>", uri)};
    return (struct document){
        .pointer_name = "Call-Info",
        .pointer_value = arena_format(arena, "<%s>;purpose=" DATA_PREFIX "%s", uri, type),
    };
}

void parcel_add_header(struct parcel *parcel, struct arena *arena, const char *name,
                       const char *value)
{
    LIST_ADD(arena, &parcel->headers, ((struct pair){name, value}));
}

static void add_part(struct buffer *body, const struct document *document, const char *boundary)
{
    buffer_format(body, "--%s\r\nContent-Type: %s\r\n", boundary, document->media_type);
    if (document->content_id)
        buffer_format(body, "Content-ID: %s\r\n", document->content_id);
    if (document->pointer_name)
        buffer_add_text(body, "Content-Disposition: by-reference;handling=optional\r\n");
    buffer_add_text(body, "\r\n");
    buffer_add(body, document->content);
    buffer_add_text(body, "\r\n");
}

void parcel_pack(struct parcel *parcel, struct arena *arena, const document_list *documents)
{
    const char *boundary = random_word(arena);
    struct buffer body = {0};

    for (size_t i = 0; i < documents->count; i++) {
        const struct document *document = &documents->items[i];

        if (document->pointer_name)
            parcel_add_header(parcel, arena, document->pointer_name, document->pointer_value);
        if (document->media_type)
            add_part(&body, document, boundary);
    }
    if (pair_find(&parcel->headers, "Geolocation", 0) &&
        !pair_find(&parcel->headers, "Geolocation-Routing", 0)) {
        parcel_add_header(parcel, arena, "Geolocation-Routing", "yes");
        parcel_add_header(parcel, arena, "Supported", "geolocation");
    }
    if (body.size) {
        buffer_format(&body, "--%s--\r\n", boundary);
        parcel_add_header(parcel, arena, "Content-Type",
                          arena_format(arena, "multipart/mixed;boundary=%s", boundary));
    }
    parcel->body = buffer_move(&body, arena);
}
