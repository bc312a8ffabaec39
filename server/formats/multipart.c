#include "formats/multipart.h"

#include <string.h>

#include "formats/field.h"

enum { BOUNDARY_LIMIT = 200 }; /* RFC 2046 allows 70 */

struct delimiter {
    const char *start; /* with the line break before it */
    const char *end;   /* with the line break after it */
    bool closing;
    bool bare_lf;
};

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

/* A delimiter has a line to itself, though some senders indent it or put it right after a tag. */
static bool check_before(struct span text, const char *mark, struct delimiter *delimiter)
{
    const char *start = mark;

    while (start > text.data && is_blank(start[-1]))
        start--;

    struct span before = span_between(text.data, start);
    size_t line_break = span_ends_with(before, "\r\n") ? 2 : span_ends_with(before, "\n");
    delimiter->start = start - line_break;
    return line_break || before.size == 0 || span_ends_with(before, ">");
}

static bool check_after(struct span after, struct delimiter *delimiter)
{
    delimiter->closing = span_take_prefix(&after, "--");
    while (after.size && is_blank(after.data[0]))
        after = span_skip(after, 1);

    delimiter->bare_lf = span_take_prefix(&after, "\n");
    bool ends_line = delimiter->bare_lf || span_take_prefix(&after, "\r\n") || after.size == 0;
    delimiter->end = after.data;
    return ends_line || (delimiter->closing && (unsigned char)after.data[0] < ' ');
}

static bool find_delimiter(struct span text, const char *wanted, struct delimiter *delimiter)
{
    struct span rest = text;

    for (const char *mark; (mark = span_find(rest, wanted));) {
        rest = span_between(mark + strlen(wanted), span_end(text));
        if (check_before(text, mark, delimiter) && check_after(rest, delimiter))
            return true;
    }
    return false;
}

/* The first line that looks like a delimiter and has a MIME header after it. */
static struct span guess_boundary(struct span content)
{
    while (content.size) {
        struct span line = span_trim(span_take_line(&content));

        if (span_take_prefix(&line, "--") && span_starts_with(span_trim_start(content), "Content-"))
            return line;
    }
    return span_of("");
}

static bool open_with(struct multipart *multipart, struct span content, struct span boundary)
{
    struct delimiter first;

    if (boundary.size == 0 || boundary.size > BOUNDARY_LIMIT)
        return false;
    multipart->delimiter = arena_format(multipart->findings->arena, "--%.*s", SPAN_ARGS(boundary));
    if (!*multipart->delimiter || !find_delimiter(content, multipart->delimiter, &first))
        return false;

    /* A preamble is passed over, unless it is a part that lacks its delimiter. */
    struct span preamble = span_trim(span_between(content.data, first.start));
    bool is_part = span_starts_with(preamble, "Content-") || span_starts_with(preamble, "<");
    if (is_part)
        finding_note(multipart->findings, "mime.boundary",
                     "The first body part has no boundary before it. Add one.");
    multipart->rest = is_part ? content : span_between(first.end, span_end(content));
    multipart->ended = first.closing && !is_part;
    return true;
}

bool multipart_open(struct multipart *multipart, struct findings *findings,
                    struct mime_entity entity)
{
    struct span type = field_value(entity.type);
    bool labelled = span_starts_with(type, "multipart/");

    *multipart = (struct multipart){.findings = findings};
    if (labelled && open_with(multipart, entity.content, field_parameter(entity.type, "boundary")))
        return true;
    if (!labelled && !span_starts_with(span_trim_start(entity.content), "--"))
        return false;

    bool opened = open_with(multipart, entity.content, guess_boundary(entity.content));
    if (opened || labelled)
        finding_note(findings, "mime.boundary",
                     "Content-Type does not name a boundary that the body uses. Correct it.");
    return opened;
}

bool multipart_next(struct multipart *multipart, struct span *bytes)
{
    struct delimiter next;

    if (multipart->ended)
        return false;
    if (!find_delimiter(multipart->rest, multipart->delimiter, &next)) {
        finding_note(multipart->findings, "mime.unclosed",
                     "The body has no closing boundary. End it with \"%s--\".",
                     EXCERPT(span_of(multipart->delimiter)));
        *bytes = multipart->rest;
        multipart->ended = true;
        return span_trim(*bytes).size > 0;
    }

    if (next.bare_lf)
        finding_note(multipart->findings, "mime.line_ends",
                     "The body's lines end in LF alone. End them in CRLF.");
    *bytes = span_between(multipart->rest.data, next.start);
    multipart->rest = span_between(next.end, span_end(multipart->rest));
    multipart->ended = next.closing;
    return true;
}

static bool is_header(struct span line)
{
    size_t size = 0;

    while (size < line.size &&
           (ascii_is_letter(line.data[size]) ||
            (size && (ascii_is_digit(line.data[size]) || line.data[size] == '-'))))
        size++;
    return size && span_starts_with(span_trim_start(span_skip(line, size)), ":");
}

/* Whether the next line continues `header`, rather than being indented content or a new header. */
static bool is_folded(struct span header, struct span rest)
{
    struct span line = span_take_line(&rest);
    struct span content = span_trim(line);

    if (content.size == 0 || content.data == line.data || span_starts_with(content, "Content-"))
        return false;
    return !span_starts_with(content, "<") || span_ends_with(header, ":");
}

static struct span take_header(struct span *rest)
{
    struct span header = span_trim(span_take_line(rest));

    while (is_folded(header, *rest))
        header = span_between(header.data, span_end(span_take_line(rest)));
    return header;
}

static struct span *field_for(struct mime_entity *entity, struct span name)
{
    if (span_is(name, "Content-Type"))
        return &entity->type;
    if (span_is(name, "Content-ID"))
        return &entity->id;
    if (span_is(name, "Content-Transfer-Encoding"))
        return &entity->transfer_encoding;
    return span_is(name, "Content-Encoding") ? &entity->encoding : NULL;
}

static struct span peek_line(struct span rest)
{
    return span_trim(span_take_line(&rest));
}

static void report_misplaced_blank_line(struct findings *findings)
{
    finding_note(findings, "mime.blank_line",
                 "A body part has its blank line in the wrong place. Put the headers right after "
                 "the boundary, then one blank line, then the content.");
}

struct mime_entity multipart_entity(struct findings *findings, struct span bytes)
{
    struct mime_entity entity = {0};
    struct span rest = bytes;
    struct span after_mime_headers = bytes;

    /* RFC 8876's Figure 4 has the blank line before the headers instead of after them. */
    if (peek_line(rest).size == 0 && span_starts_with(span_trim_start(rest), "Content-")) {
        report_misplaced_blank_line(findings);
        rest = span_trim_start(rest);
    }

    while (is_header(peek_line(rest))) {
        struct span value = take_header(&rest);
        struct span name = span_trim(span_take_until(&value, ':'));
        struct span *field = field_for(&entity, name);

        if (span_starts_with(name, "Content-") || span_starts_with(name, "MIME-"))
            after_mime_headers = rest;
        if (field)
            *field = span_trim(value);
    }

    /* Text such as "Fire: stairwell" looks like a header, and must not be lost as one. */
    if (after_mime_headers.data == bytes.data || rest.size == 0 || peek_line(rest).size)
        rest = after_mime_headers;
    if (peek_line(rest).size == 0)
        span_take_line(&rest);
    else
        report_misplaced_blank_line(findings);
    entity.content = rest;
    return entity;
}
