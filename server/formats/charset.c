#include "formats/charset.h"

#include "base/text.h"

static const char *const western_labels[] = {
    "iso-8859-1", "iso8859-1", "iso_8859-1", "latin1", "latin-1", "windows-1252", "cp1252", NULL,
};
static const char *const utf8_labels[] = {"utf-8", "utf8", "us-ascii", "ascii", NULL};

static bool is_wide_label(const char *label)
{
    struct span name = span_of(label);

    return span_starts_with(name, "utf-16") || span_starts_with(name, "utf16") ||
           span_starts_with(name, "utf-32") || span_starts_with(name, "ucs") ||
           span_is(name, "unicode");
}

static const char *declared_label(struct arena *arena, struct span bytes)
{
    const char *start = span_find(span_limit(bytes, KIB), "<?xml");

    if (!start)
        return NULL;

    struct span rest = span_limit(span_between(start, span_end(bytes)), 200);
    struct span declaration = span_take_until(&rest, '>');
    const char *key = span_find(declaration, "encoding");
    if (!key)
        return NULL;

    rest = span_between(key, span_end(declaration));
    span_take_until(&rest, '=');
    rest = span_trim(rest);
    if (rest.size == 0)
        return NULL;

    char quote = rest.data[0];
    rest = span_skip(rest, 1);
    return text_keep(arena, span_take_until(&rest, quote));
}

static void check_utf8_label(struct findings *findings, const char *name, struct span text,
                             const char *label)
{
    if (!label || text_index(utf8_labels, label) >= 0)
        return;
    if (is_wide_label(label) || !text_is_ascii(text))
        finding_note(findings, "text.label", "%s is labelled %s but is UTF-8. Label it UTF-8.",
                     name, EXCERPT(span_of(label)));
}

static bool decode_as_labelled(struct findings *findings, const char *name, struct span bytes,
                               const char *label, struct span *text)
{
    if (!label || is_wide_label(label) || text_index(utf8_labels, label) >= 0)
        return false;
    if (text_index(western_labels, label) >= 0)
        *text = text_from_windows_1252(findings->arena, bytes);
    else if (!text_convert(findings->arena, bytes, label, text))
        return false;
    finding_note(findings, "text.encoding", "%s is in %s. Send UTF-8.", name,
                 EXCERPT(span_of(label)));
    return true;
}

/* Text that is mostly not Latin shows no zero bytes, so there the label must be believed. */
static const char *wide_encoding_of(struct span *bytes, const char *label)
{
    struct span start = span_trim_start(*bytes);

    if (span_starts_with(start, "\xFF\xFE") || span_starts_with(start, "\xFE\xFF"))
        *bytes = start;

    const char *shown = text_wide_encoding(*bytes);
    if (shown || !span_starts_with(span_of(label), "utf-16") || text_is_readable(*bytes) ||
        span_starts_with(start, "<"))
        return shown;
    return text_same(label, "utf-16le") ? "UTF-16LE" : "UTF-16BE";
}

/* These have only ASCII's bytes, and so pass for UTF-8. */
static bool is_escaped(struct span bytes, const char *label)
{
    return span_starts_with(span_of(label), "iso-2022") && span_find_byte(bytes, '\x1B');
}

struct span charset_decode(struct findings *findings, const char *name, struct span bytes,
                           const char *label)
{
    const char *wide = wide_encoding_of(&bytes, label);
    struct span text;

    if (wide && text_convert(findings->arena, bytes, wide, &text)) {
        finding_note(findings, "text.encoding", "%s is in %s. Send UTF-8.", name, wide);
        text_take_bom(&text);
        return text;
    }
    if (text_take_bom(&bytes))
        finding_note(findings, "text.bom", "%s begins with a byte-order mark. Leave it out.", name);

    const char *declared = declared_label(findings->arena, bytes);
    if (text_is_utf8(bytes) && !is_escaped(bytes, label ? label : declared)) {
        check_utf8_label(findings, name, bytes, label);
        check_utf8_label(findings, name, bytes, declared);
        return bytes;
    }

    /* RFC 7303 section 3.2: the MIME charset comes before the XML declaration. */
    if (decode_as_labelled(findings, name, bytes, label, &text) ||
        decode_as_labelled(findings, name, bytes, declared, &text))
        return text;

    finding_warning(findings, "text.guessed",
                    "%s is not UTF-8 and has no label that fits, so accented letters were read as "
                    "Windows-1252 and may be wrong. Send UTF-8.",
                    name);
    return text_repair(findings->arena, bytes);
}
