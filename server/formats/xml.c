/* Finds the root element among whatever surrounds it, and has it parsed, or else salvaged. */
#include "formats/xml.h"

#include "base/text.h"
#include "formats/limits.h"
#include "formats/xml_mend.h"
#include "formats/xml_tree.h"

struct surroundings {
    bool junk;
    bool doctype;
};

/* Passes the DOCTYPE without understanding it: only quotes, comments and brackets matter. */
static struct span skip_doctype(struct span text)
{
    int brackets = 0;

    while (text.size) {
        char c = text.data[0];

        if (xml_skip_aside(&text))
            continue;
        text = span_skip(text, 1);
        if (c == '"' || c == '\'')
            span_take_until(&text, c);
        else if (c == '[' || c == ']')
            brackets += c == '[' ? 1 : -1;
        else if (c == '>' && brackets <= 0)
            break;
    }
    return text;
}

/* libxml2 gets the text from the root element on, so it never sees a DTD or an encoding label. */
static struct span skip_prolog(struct span text, struct surroundings *found)
{
    const char *declaration = span_find(span_limit(text, KIB), "<?xml ");

    if (declaration && declaration != text.data && !xml_starts_element(span_trim_start(text)) &&
        !span_starts_with(span_trim_start(text), "<!")) {
        found->junk = true;
        text = span_between(declaration, span_end(text));
    }
    while ((text = span_trim_start(text)).size && !xml_starts_element(text)) {
        if (span_starts_with(text, "<!DOCTYPE")) {
            found->doctype = true;
            text = skip_doctype(text);
        } else if (span_starts_with(text, "<?xml")) {
            span_take_until(&text, '>');
        } else if (!xml_skip_aside(&text)) {
            found->junk = true;
            text = span_skip(text, 1);
        }
    }
    return text;
}

static bool is_junk(struct span epilog)
{
    do
        epilog = span_trim_start(epilog);
    while (xml_skip_aside(&epilog));
    return epilog.size > 0;
}

static size_t count_attributes(struct span tag)
{
    size_t count = 0;

    while (tag.size && tag.data[0] != '>') {
        char c = tag.data[0];

        tag = span_skip(tag, 1);
        if (c == '"' || c == '\'')
            span_take_until(&tag, c);
        count += c == '=';
    }
    return count;
}

/* The text up to the first tag that has too many attributes. */
static struct span before_crowded_tag(struct span text)
{
    for (struct span rest = text; rest.size;) {
        struct span tag = span_take_until(&rest, '<');

        if (tag.size > XML_ATTRIBUTE_LIMIT && count_attributes(tag) > XML_ATTRIBUTE_LIMIT)
            return span_between(text.data, tag.data);
    }
    return text;
}

static int line_of(struct span text, const char *place)
{
    struct span before = span_between(text.data, place);
    int line = 1;

    for (size_t i = 0; i < before.size; i++)
        line += before.data[i] == '\n';
    return line;
}

static void report_surroundings(struct findings *findings, const char *name,
                                struct surroundings found)
{
    if (found.junk)
        finding_note(findings, "xml.leading",
                     "%s has white space or other text before the XML begins. Remove it.", name);
    if (found.doctype)
        finding_note(findings, "xml.doctype",
                     "%s has a DOCTYPE, which was passed over: its entities are not expanded. "
                     "Remove it.",
                     name);
}

static void report_tree(struct findings *findings, const char *name, const struct xml_tree *tree)
{
    if (tree->undeclared_prefix)
        finding_note(findings, "xml.prefix",
                     "%s uses the prefix \"%s\" without declaring it. Add its xmlns attribute.",
                     name, EXCERPT(span_of(tree->undeclared_prefix)));
    if (tree->over_limit)
        finding_warning(findings, "limit.xml",
                        "%s was read only up to an element that is nested more than %d deep or "
                        "has more than %d attributes or namespaces.",
                        name, XML_DEPTH_LIMIT, XML_ATTRIBUTE_LIMIT);
}

struct xml_document xml_read(struct findings *findings, const char *name, struct span text)
{
    struct arena *arena = findings->arena;
    struct surroundings found = {0};
    struct span markup = skip_prolog(text, &found);

    if (markup.size == 0)
        return (struct xml_document){.fault = "it holds no element"};
    report_surroundings(findings, name, found);

    struct span safe = before_crowded_tag(markup);
    struct xml_tree tree =
        xml_tree_build(arena, safe, found.doctype ? XML_TREE_LAX : XML_TREE_STRICT);
    const char *fault = NULL;
    struct span rest = {0};

    if (tree.error) {
        int line = line_of(text, markup.data) + tree.error_line - 1;

        fault = arena_format(arena, "line %d: %s", line, tree.error);
        tree = xml_tree_build(arena, xml_mend(arena, safe), XML_TREE_MENDED);
        tree.over_limit |= safe.size < markup.size;
    } else if (!tree.over_limit && is_junk(span_skip(markup, tree.size))) {
        rest = span_skip(markup, tree.size);
    }
    report_tree(findings, name, &tree);
    return (struct xml_document){tree.root, tree.over_limit ? "it is past a limit" : fault,
                                 span_limit(markup, tree.size), rest};
}

bool xml_is(const struct xml_element *element, const char *name)
{
    return element && text_same(element->name, name);
}

const struct xml_element *xml_child(const struct xml_element *element, const char *name)
{
    XML_EACH_CHILD (child, element) {
        if (xml_is(child, name))
            return child;
    }
    return NULL;
}

const struct xml_element *xml_find(const struct xml_element *element, const char *name)
{
    if (xml_is(element, name))
        return element;
    XML_EACH_CHILD (child, element) {
        const struct xml_element *found = xml_find(child, name);

        if (found)
            return found;
    }
    return NULL;
}

const char *xml_attribute(const struct xml_element *element, const char *name)
{
    for (size_t i = 0; element && i < element->attribute_count; i++) {
        if (text_same(element->attributes[i].name, name))
            return element->attributes[i].value;
    }
    return NULL;
}

struct span xml_text(const struct xml_element *element)
{
    return element ? span_trim(element->text) : span_of("");
}

const char *xml_label(struct arena *arena, const struct xml_element *element)
{
    return text_shorten(arena, text_keep_line(arena, xml_text(element)), LABEL_SIZE_LIMIT);
}
