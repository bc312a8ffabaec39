#include "formats/xml_mend.h"

#include <libxml/chvalid.h>
#include <string.h>

#include "base/buffer.h"
#include "formats/limits.h"

struct mender {
    struct span rest;
    struct buffer output;
    struct span open[XML_DEPTH_LIMIT + 1]; /* one more, so that the parser meets the limit */
    size_t depth;
    bool in_value; /* the innermost open element has no child yet */
};

static bool starts_name(char c)
{
    return ascii_is_letter(c) || c == '_' || (unsigned char)c >= 0xC3;
}

static bool continues_name(char c)
{
    return starts_name(c) || ascii_is_digit(c) || c == '-' || c == '.' || c == ':' ||
           (unsigned char)c >= 0x80;
}

bool xml_starts_element(struct span text)
{
    return text.size >= 2 && text.data[0] == '<' && starts_name(text.data[1]);
}

/* Returns what stands before `end`, or all that is left. */
static struct span take_through(struct span *text, const char *end)
{
    const char *found = span_find(*text, end);
    struct span content = found ? span_between(text->data, found) : *text;

    *text = span_skip(*text, content.size + strlen(end));
    return content;
}

bool xml_skip_aside(struct span *text)
{
    if (span_take_prefix(text, "<!--"))
        take_through(text, "-->");
    else if (span_take_prefix(text, "<?"))
        take_through(text, "?>");
    else
        return false;
    return true;
}

static struct span take_name(struct span *text)
{
    size_t size = 0;

    while (size < text->size && (size ? continues_name : starts_name)(text->data[size]))
        size++;

    struct span name = span_limit(*text, size);
    *text = span_skip(*text, size);
    return name;
}

static bool starts_character_reference(struct span text)
{
    int base = span_starts_with(text, "x") && text.data[0] == 'x' ? 16 : 10;
    int code = 0;
    size_t i = base == 16;

    for (int digit; i < text.size && i < 8 && (digit = ascii_hex_value(text.data[i])) >= 0; i++) {
        if (digit >= base)
            return false;
        code = code * base + digit;
    }
    return i < text.size && text.data[i] == ';' && xmlIsCharQ(code);
}

/* A named reference of any name will do: the tree keeps an unknown one as text. */
static bool starts_reference(struct span text)
{
    text = span_limit(span_skip(text, 1), 16);
    if (span_take_prefix(&text, "#"))
        return starts_character_reference(text);

    struct span name = take_name(&text);
    return name.size && span_starts_with(text, ";");
}

static void add_text(struct buffer *output, struct span text, bool keep_references)
{
    for (; text.size; text = span_skip(text, 1)) {
        char c = text.data[0];

        if (c == '&' && !(keep_references && starts_reference(text)))
            buffer_add_text(output, "&amp;");
        else if (c == '<' || c == '>' || c == '"')
            buffer_format(output, "&#%d;", c);
        else if ((unsigned char)c < ' ' && !ascii_is_space(c))
            buffer_add_byte(output, ' ');
        else
            buffer_add_byte(output, c);
    }
}

static struct span take_attribute_value(struct span *tag)
{
    if (span_take_prefix(tag, "\""))
        return span_take_until(tag, '"');
    if (span_take_prefix(tag, "'"))
        return span_take_until(tag, '\'');
    return span_take_word(tag);
}

static void add_attributes(struct buffer *output, struct span tag)
{
    for (int count = 0; (tag = span_trim_start(tag)).size && count < XML_ATTRIBUTE_LIMIT;) {
        struct span name = take_name(&tag);

        tag = name.size ? span_trim_start(tag) : span_skip(tag, 1);
        if (name.size == 0 || !span_take_prefix(&tag, "="))
            continue;
        tag = span_trim_start(tag);
        buffer_format(output, " %.*s=\"", SPAN_ARGS(name));
        add_text(output, take_attribute_value(&tag), true);
        buffer_add_byte(output, '"');
        count++;
    }
}

/* The rest of a tag, which ends at its '>' or, if that is missing, at the next tag. */
static struct span take_tag(struct span *text)
{
    size_t size = 0;

    while (size < text->size && text->data[size] != '>' && text->data[size] != '<')
        size++;

    struct span tag = span_limit(*text, size);
    *text = span_skip(*text, size);
    span_take_prefix(text, ">");
    return tag;
}

static void mend_start_tag(struct mender *mender)
{
    struct span name = take_name(&mender->rest);
    struct span tag = take_tag(&mender->rest);
    bool is_empty = span_ends_with(tag, "/");

    buffer_format(&mender->output, "<%.*s", SPAN_ARGS(name));
    add_attributes(&mender->output, span_limit(tag, tag.size - is_empty));
    buffer_add_text(&mender->output, is_empty ? "/>" : ">");
    if (!is_empty)
        mender->open[mender->depth++] = name;
    mender->in_value = !is_empty;
}

static void close_innermost(struct mender *mender, const char *mark)
{
    struct span name = mender->open[--mender->depth];

    if (mark)
        buffer_format(&mender->output, "<?%s?>", mark);
    buffer_format(&mender->output, "</%.*s>", SPAN_ARGS(name));
    mender->in_value = false;
}

static bool same_name(struct span a, struct span b)
{
    return a.size == b.size && strncasecmp(a.data, b.data, a.size) == 0;
}

static void mend_end_tag(struct mender *mender)
{
    struct span name = take_name(&mender->rest);
    size_t level = mender->depth;

    take_tag(&mender->rest);
    while (level && !same_name(mender->open[level - 1], name))
        level--;

    /* An end tag that matches nothing is a misspelling after a value, and a stray one elsewhere. */
    if (level == 0 && (!mender->in_value || mender->depth == 1))
        return;
    while (level && mender->depth > level)
        close_innermost(mender, XML_MEND_UNCLOSED);
    close_innermost(mender, NULL);
}

/* In "Temp <limit, person trapped" and "Call <bob@example.org>", a bracket begins no tag. */
static bool starts_plausible_tag(struct span text)
{
    if (!xml_starts_element(text))
        return false;
    text = span_skip(text, 1);
    take_name(&text);
    if (text.size && !ascii_is_space(text.data[0]) && text.data[0] != '/' && text.data[0] != '>')
        return false;

    struct span inside = span_take_until(&text, '<');
    return text.size == 0 || span_find_byte(inside, '>') || span_find_byte(inside, '=');
}

static void mend_next(struct mender *mender)
{
    struct span *rest = &mender->rest;

    if (mender->depth == 0 || starts_plausible_tag(*rest)) {
        *rest = span_skip(*rest, 1);
        mend_start_tag(mender);
    } else if (span_take_prefix(rest, "</")) {
        mend_end_tag(mender);
    } else if (span_take_prefix(rest, "<![CDATA[")) {
        add_text(&mender->output, take_through(rest, "]]>"), false);
    } else if (span_is(*rest, "<")) {
        *rest = span_skip(*rest, 1);
    } else if (!xml_skip_aside(rest)) {
        const char *tag = span_find_byte(span_skip(*rest, 1), '<');
        struct span text = tag ? span_between(rest->data, tag) : *rest;

        add_text(&mender->output, text, true);
        *rest = span_skip(*rest, text.size);
    }
}

struct span xml_mend(struct arena *arena, struct span markup)
{
    struct mender mender = {.rest = markup};

    if (!xml_starts_element(markup))
        return span_of("");
    do
        mend_next(&mender);
    while (mender.rest.size && mender.depth && mender.depth < COUNT_OF(mender.open));

    while (mender.depth)
        close_innermost(&mender, XML_MEND_CUT_OFF);
    return buffer_move(&mender.output, arena);
}
