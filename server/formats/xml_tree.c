/*
 * All character data goes into one buffer in document order, so the text of an element with
 * everything inside it is a span of that buffer, and nothing is copied twice.
 */
#include "formats/xml_tree.h"

#include <libxml/parserInternals.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "formats/limits.h"
#include "formats/xml_mend.h"

struct level {
    struct xml_element *element;
    struct xml_element *last_child;
    size_t namespace_count; /* in scope outside this element */
};

struct namespace_copy {
    const xmlChar *interned;
    const char *copy;
};

struct builder {
    struct arena *arena;
    xmlParserCtxt *parser;
    enum xml_tree_mode mode;
    struct xml_tree tree;

    struct level levels[XML_DEPTH_LIMIT];
    size_t depth;
    struct namespace_copy namespaces[XML_ATTRIBUTE_LIMIT];
    size_t namespace_count;

    char *text_end;
    size_t text_room;
    xmlEntity unexpanded;
    char unexpanded_text[80];
};

static const char *copy_name(struct builder *builder, const xmlChar *name)
{
    return arena_copy(builder->arena, span_of((const char *)name));
}

static const char *namespace_of(struct builder *builder, const xmlChar *prefix, const xmlChar *uri)
{
    if (prefix && !uri && !builder->tree.undeclared_prefix)
        builder->tree.undeclared_prefix = copy_name(builder, prefix);

    for (size_t i = builder->namespace_count; uri && i-- > 0;) {
        if (builder->namespaces[i].interned == uri)
            return builder->namespaces[i].copy;
    }
    return xmlStrEqual(prefix, BAD_CAST "xml") ? (const char *)XML_XML_NAMESPACE : NULL;
}

/* Unless it may load entities, libxml2 hands an ampersand in an attribute over as "&#38;". */
static const char *attribute_value(struct arena *arena, const xmlChar *start, const xmlChar *end)
{
    struct span rest = span_between((const char *)start, (const char *)end);
    struct buffer value = {0};

    for (const char *found; (found = span_find(rest, "&#38;"));) {
        buffer_add(&value, span_between(rest.data, found + 1));
        rest = span_between(found + strlen("&#38;"), span_end(rest));
    }
    if (value.size == 0)
        return arena_copy(arena, rest);
    buffer_add(&value, rest);
    return buffer_move(&value, arena).data;
}

static void add_attributes(struct builder *builder, struct xml_element *element, size_t count,
                           const xmlChar **fields)
{
    enum { NAME, PREFIX, URI, VALUE, VALUE_END, FIELD_COUNT };

    element->attributes = arena_alloc(builder->arena, count * sizeof *element->attributes);
    element->attribute_count = element->attributes ? count : 0;
    for (size_t i = 0; i < element->attribute_count; i++, fields += FIELD_COUNT) {
        element->attributes[i] = (struct xml_attribute){
            .name = copy_name(builder, fields[NAME]),
            .namespace = namespace_of(builder, fields[PREFIX], fields[URI]),
            .value = attribute_value(builder->arena, fields[VALUE], fields[VALUE_END]),
        };
    }
}

/* HTML in a value must not run "Floor 1<br/>2 people" together. Its tag leaves room for a space. */
static void part_words(struct builder *builder, const char *name)
{
    static const char *const breaks[] = {"br", "p", "div", "li", "tr", "td", NULL};

    if (builder->text_room && text_index(breaks, name) >= 0) {
        *builder->text_end++ = ' ';
        builder->text_room--;
    }
}

static void open_element(struct builder *builder, struct xml_element *element)
{
    struct level *parent = builder->depth ? &builder->levels[builder->depth - 1] : NULL;

    if (!parent)
        builder->tree.root = element;
    else if (parent->last_child)
        parent->last_child->next = element;
    else
        parent->element->child = element;
    if (parent)
        parent->last_child = element;

    element->text.data = builder->text_end;
    builder->levels[builder->depth++] = (struct level){element, NULL, builder->namespace_count};
}

static void close_element(struct builder *builder)
{
    struct level *level = &builder->levels[--builder->depth];

    level->element->text = span_between(level->element->text.data, builder->text_end);
    builder->namespace_count = level->namespace_count;
    if (level->element->text.size)
        part_words(builder, level->element->name);
}

static void on_start(void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri,
                     int namespace_count, const xmlChar **namespaces, int attribute_count,
                     int defaulted_count, const xmlChar **attributes)
{
    struct builder *builder = context;
    struct xml_element *element = arena_alloc(builder->arena, sizeof *element);

    (void)defaulted_count;
    if (!element || builder->depth == XML_DEPTH_LIMIT ||
        builder->namespace_count + (size_t)namespace_count > XML_ATTRIBUTE_LIMIT) {
        builder->tree.over_limit = true;
        xmlStopParser(builder->parser);
        return;
    }

    part_words(builder, (const char *)name);
    open_element(builder, element);
    for (int i = 0; i < namespace_count; i++) {
        const xmlChar *declared = namespaces[2 * i + 1];

        builder->namespaces[builder->namespace_count++] =
            (struct namespace_copy){declared, copy_name(builder, declared)};
    }
    element->name = copy_name(builder, name);
    element->namespace = namespace_of(builder, prefix, uri);
    if (attribute_count)
        add_attributes(builder, element, (size_t)attribute_count, attributes);
}

static void on_end(void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri)
{
    struct builder *builder = context;

    (void)name;
    (void)prefix;
    (void)uri;
    if (builder->depth)
        close_element(builder);
    if (builder->depth == 0) {
        builder->tree.size = (size_t)xmlByteConsumed(builder->parser);
        xmlStopParser(builder->parser);
    }
}

static void on_text(void *context, const xmlChar *characters, int length)
{
    struct builder *builder = context;
    struct span text = {(const char *)characters, (size_t)length};

    if (builder->depth == 0 || text.size == 0 || text.size > builder->text_room)
        return;
    memcpy(builder->text_end, text.data, text.size);
    builder->text_end += text.size;
    builder->text_room -= text.size;
    if (span_trim_start(text).size)
        builder->levels[builder->depth - 1].element->has_own_text = true;
}

/* A value whose end tag is missing has swallowed its siblings. This gives them back. */
static void release_children(struct builder *builder)
{
    struct level *level = &builder->levels[builder->depth - 1];
    struct xml_element *element = level->element;

    if (builder->depth < 2 || !element->child)
        return;

    struct span value = span_between(element->text.data, element->child->text.data);
    if (span_trim(value).size == 0)
        return;

    struct xml_element *stand_in = arena_alloc(builder->arena, sizeof *stand_in);
    if (!stand_in)
        return;
    builder->levels[builder->depth - 2].last_child = level->last_child;
    element->next = element->child;
    element->child = NULL;
    element->text = value;
    element->cut_off = false;

    /* The end tag that follows must not stretch the value again. */
    stand_in->text = value;
    level->element = stand_in;
}

static void on_instruction(void *context, const xmlChar *target, const xmlChar *data)
{
    struct builder *builder = context;

    (void)data;
    if (builder->mode != XML_TREE_MENDED || builder->depth == 0)
        return;
    if (xmlStrEqual(target, BAD_CAST XML_MEND_CUT_OFF))
        builder->levels[builder->depth - 1].element->cut_off = true;
    release_children(builder);
}

static xmlEntity *on_unknown_entity(void *context, const xmlChar *name)
{
    struct builder *builder = context;

    if (builder->mode == XML_TREE_STRICT)
        return NULL;

    struct span shown = text_clip(span_of((const char *)name), 64);
    snprintf(builder->unexpanded_text, sizeof builder->unexpanded_text, "&%.*s;", SPAN_ARGS(shown));
    builder->unexpanded = (xmlEntity){
        .type = XML_ENTITY_DECL,
        .etype = XML_INTERNAL_PREDEFINED_ENTITY, /* which libxml2 passes on as plain text */
        .name = name,
        .content = BAD_CAST builder->unexpanded_text,
    };
    return &builder->unexpanded;
}

static void on_error(void *context, xmlError *error)
{
    struct builder *builder = context;

    if (error->code == XML_ERR_NO_MEMORY)
        arena_fail(builder->arena);
    if (error->level != XML_ERR_FATAL || builder->tree.error)
        return;

    struct span message = span_of(error->message);
    builder->tree.error =
        text_repair(builder->arena, text_clip(span_take_line(&message), 160)).data;
    builder->tree.error_line = error->line;

    /* libxml2 would go on to the end, reporting each error, with our callbacks turned off. */
    if (builder->mode != XML_TREE_MENDED)
        builder->parser->instate = XML_PARSER_EOF;
}

static const xmlSAXHandler handler = {
    .initialized = XML_SAX2_MAGIC,
    .startElementNs = on_start,
    .endElementNs = on_end,
    .characters = on_text,
    .ignorableWhitespace = on_text,
    .cdataBlock = on_text,
    .processingInstruction = on_instruction,
    .getEntity = on_unknown_entity,
    .serror = (xmlStructuredErrorFunc)on_error, /* the error is const from libxml2 2.12 on */
};

/* Near the end of any other input, libxml2 tries to read more before each token. */
static xmlParserCtxt *parser_of_string(const char *markup)
{
    xmlParserCtxt *parser = xmlNewParserCtxt();
    xmlParserInput *input = parser ? xmlNewStringInputStream(parser, BAD_CAST markup) : NULL;

    if (input && inputPush(parser, input) >= 0)
        return parser;
    xmlFreeParserCtxt(parser);
    return NULL;
}

struct xml_tree xml_tree_build(struct arena *arena, struct span markup, enum xml_tree_mode mode)
{
    struct builder builder = {.arena = arena, .mode = mode, .text_room = markup.size};
    int recover = mode == XML_TREE_MENDED ? XML_PARSE_RECOVER : 0;

    if (markup.size == 0)
        return builder.tree;
    builder.text_end = arena_alloc(arena, markup.size);
    builder.parser = builder.text_end ? parser_of_string(arena_copy(arena, markup)) : NULL;
    if (!builder.parser) {
        arena_fail(arena);
        return builder.tree;
    }

    xmlCtxtUseOptions(builder.parser, XML_PARSE_NONET | XML_PARSE_IGNORE_ENC | recover);
    *builder.parser->sax = handler;
    builder.parser->userData = &builder;
    xmlParseDocument(builder.parser);
    xmlFreeParserCtxt(builder.parser);

    while (builder.depth) {
        builder.levels[builder.depth - 1].element->cut_off = true;
        close_element(&builder);
    }
    return builder.tree;
}
