#include "formats/xml_writer.h"

#include "base/text.h"

static void check(struct xml_writer *xml, int result)
{
    if (result < 0)
        arena_fail(xml->arena);
}

static const xmlChar *permitted(struct arena *arena, const char *text)
{
    struct span rest = text_repair(arena, span_of(text));
    struct buffer clean = {0};

    while (rest.size) {
        bool is_forbidden =
            span_take_prefix(&rest, "\xEF\xBF\xBE") || span_take_prefix(&rest, "\xEF\xBF\xBF");

        if (is_forbidden) {
            buffer_add_byte(&clean, ' ');
            continue;
        }
        is_forbidden = (unsigned char)*rest.data < ' ' && !ascii_is_space(*rest.data);
        buffer_add_byte(&clean, (char)(is_forbidden ? ' ' : *rest.data));
        rest = span_skip(rest, 1);
    }
    return (const xmlChar *)buffer_move(&clean, arena).data;
}

struct xml_writer xml_begin(struct arena *arena, const char *root, const char *namespace)
{
    struct xml_writer xml = {arena, xmlBufferCreate(), NULL};

    xml.writer = xml.buffer ? xmlNewTextWriterMemory(xml.buffer, 0) : NULL;
    check(&xml, xmlTextWriterSetIndent(xml.writer, 1));
    check(&xml, xmlTextWriterStartDocument(xml.writer, NULL, "UTF-8", NULL));
    xml_open(&xml, root);
    xml_add_attribute(&xml, "xmlns", namespace);
    return xml;
}

struct span xml_finish(struct xml_writer *xml)
{
    check(xml, xmlTextWriterEndDocument(xml->writer));
    xmlFreeTextWriter(xml->writer);

    struct span text =
        arena_copy_bytes(xml->arena, span_of((const char *)xmlBufferContent(xml->buffer)));
    xmlBufferFree(xml->buffer);
    return text;
}

void xml_open(struct xml_writer *xml, const char *name)
{
    check(xml, xmlTextWriterStartElement(xml->writer, (const xmlChar *)name));
}

void xml_close(struct xml_writer *xml)
{
    check(xml, xmlTextWriterEndElement(xml->writer));
}

void xml_add_attribute(struct xml_writer *xml, const char *name, const char *value)
{
    check(xml, xmlTextWriterWriteAttribute(xml->writer, (const xmlChar *)name,
                                           permitted(xml->arena, value)));
}

void xml_add_text(struct xml_writer *xml, const char *text)
{
    check(xml, xmlTextWriterWriteString(xml->writer, permitted(xml->arena, text)));
}

void xml_add_leaf(struct xml_writer *xml, const char *name, const char *text)
{
    if (!text)
        return;
    xml_open(xml, name);
    xml_add_text(xml, text);
    xml_close(xml);
}

const char *xml_number(struct arena *arena, double value)
{
    struct span digits = span_of(arena_format(arena, "%.7f", value));

    while (span_ends_with(digits, "0"))
        digits.size--;
    digits.size -= span_ends_with(digits, ".");
    return arena_copy(arena, digits);
}
