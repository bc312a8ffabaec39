#include "formats/mime.h"

#include "base/text.h"
#include "formats/coding.h"
#include "formats/field.h"
#include "formats/limits.h"
#include "formats/multipart.h"

struct reader {
    struct findings *findings;
    struct mime_body body;
    size_t room; /* for what is decompressed */
    bool stopped;
};

static void read_entity(struct reader *reader, struct mime_entity entity, int depth);

static bool is_unencoded(struct span name)
{
    return name.size == 0 || span_is(name, "identity") || span_is(name, "7bit") ||
           span_is(name, "8bit") || span_is(name, "binary");
}

/* Base64 has no tags or spaces, and quoted-printable no quote after an equals sign. */
static struct span undo_transfer_encoding(struct reader *reader, struct span name,
                                          struct span content)
{
    struct span rest = span_trim(content);
    bool is_prose =
        span_find_byte(content, '<') || span_find_byte(span_trim(span_take_line(&rest)), ' ');

    if (span_is(name, "quoted-printable") && !span_find(content, "=\""))
        return coding_quoted_printable(reader->findings->arena, content);
    if (span_is(name, "base64") && !is_prose)
        return coding_base64(reader->findings->arena, content);
    finding_note(reader->findings, "mime.encoding",
                 "Content labelled \"%s\" was read as it stands. Correct the label.",
                 EXCERPT(name));
    return content;
}

static struct span decompress(struct reader *reader, struct span packed)
{
    struct span bytes;
    enum inflation result = coding_inflate(reader->findings->arena, packed, reader->room, &bytes);

    if (result == INFLATED_TOO_LARGE) {
        reader->body.too_large = true;
        reader->stopped = true;
        return span_of("");
    }
    if (result == INFLATED_PARTLY)
        finding_warning(reader->findings, "mime.compression",
                        "Content that is labelled as compressed is damaged or is not compressed, "
                        "so some of it may be missing.");
    reader->room -= bytes.size;
    return result == INFLATED_PARTLY && bytes.size == 0 ? packed : bytes;
}

/* Each coding is recognised by its content, so their order does not matter. */
static bool undo_content_encodings(struct reader *reader, struct mime_entity *entity, int depth)
{
    for (int count = 0; entity->encoding.size; count++) {
        struct span name = field_take_item(&entity->encoding, ',');
        bool packed = span_is(name, "gzip") || span_is(name, "x-gzip") || span_is(name, "deflate");

        if (packed && count < MIME_DEPTH_LIMIT) {
            entity->content = decompress(reader, entity->content);
        } else if (!is_unencoded(name) && depth && count == 0) {
            /* In a part, this header is usually a slip for Content-Transfer-Encoding. */
            entity->content = undo_transfer_encoding(reader, name, entity->content);
        } else if (!is_unencoded(name)) {
            finding_error(reader->findings, "mime.unknown_encoding",
                          "Content in the encoding \"%s\" cannot be read. Use deflate or gzip.",
                          EXCERPT(name));
            return false;
        }
    }
    return true;
}

static void add_part(struct reader *reader, struct mime_entity entity, int depth)
{
    struct arena *arena = reader->findings->arena;
    size_t number = reader->body.parts.count + 1;

    if (number > PART_LIMIT) {
        finding_warning(reader->findings, "limit.parts",
                        "The body has more than %d parts. The rest were not read.", PART_LIMIT);
        reader->stopped = true;
        return;
    }

    struct mime_part part = {
        .name = depth ? arena_format(arena, "Body part %zu", number) : "The body",
        .type = text_keep(arena, field_value(entity.type)),
        .charset = text_keep(arena, field_parameter(entity.type, "charset")),
        .id = text_keep(arena, field_uri(entity.id)),
        .content = entity.content,
    };
    LIST_ADD(arena, &reader->body.parts, part);
}

static void read_multipart(struct reader *reader, struct multipart *multipart, int depth)
{
    struct span bytes;

    while (!reader->stopped && multipart_next(multipart, &bytes))
        read_entity(reader, multipart_entity(reader->findings, bytes), depth + 1);
}

/* RFC 3862: message headers, a blank line, then a MIME entity. Some leave the blank line out. */
static void read_cpim(struct reader *reader, struct span content, int depth)
{
    struct span rest = content;

    while (rest.size && !span_starts_with(rest, "Content-") && span_take_line(&rest).size)
        continue;
    read_entity(reader, multipart_entity(reader->findings, rest.size ? rest : content), depth + 1);
}

static void read_entity(struct reader *reader, struct mime_entity entity, int depth)
{
    struct multipart multipart;

    if (!is_unencoded(entity.transfer_encoding))
        entity.content = undo_transfer_encoding(reader, entity.transfer_encoding, entity.content);
    if (entity.encoding.size == 0 && span_starts_with(entity.content, "\x1F\x8B") &&
        !span_ends_with(field_value(entity.type), "gzip")) {
        finding_note(reader->findings, "mime.encoding",
                     "Content is in gzip, but does not say so. Add Content-Encoding.");
        entity.encoding = span_of("gzip");
    }
    if (!undo_content_encodings(reader, &entity, depth)) {
        reader->body.unknown_encoding = depth == 0;
        return;
    }
    if (span_trim(entity.content).size == 0) {
        if (depth && !reader->stopped)
            finding_note(reader->findings, "mime.empty_part",
                         "The body has an empty part. Leave it out.");
        return;
    }

    bool is_cpim = span_is(field_value(entity.type), "message/cpim");
    if (!is_cpim && !multipart_open(&multipart, reader->findings, entity))
        add_part(reader, entity, depth);
    else if (depth == MIME_DEPTH_LIMIT)
        finding_warning(reader->findings, "limit.mime_depth",
                        "The body has parts nested more than %d deep, which were not read.",
                        MIME_DEPTH_LIMIT);
    else if (is_cpim)
        read_cpim(reader, entity.content, depth);
    else
        read_multipart(reader, &multipart, depth);
}

struct mime_body mime_read(struct findings *findings, struct mime_entity body)
{
    struct reader reader = {.findings = findings, .room = CALL_SIZE_LIMIT};

    read_entity(&reader, body, 0);
    return reader.body;
}
