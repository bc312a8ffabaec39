#include "formats/data.h"

#include <jansson.h>

#include "base/text.h"
#include "formats/limits.h"

enum { NAME_LIMIT = 200, HEX_LIMIT = 512, CONTACT_LIMIT = 32 };

static const char *const registered_types[] = {
    "ProviderInfo", "ServiceInfo", "DeviceInfo", "SubscriberInfo", "Comment", "VEDS", "Control",
    "eCall.MSD",    "cap",         NULL,
};

struct reader {
    struct findings *findings;
    struct data_block block;
    json_t *names; /* of the fields so far, as a hash set */
};

const char *data_type_named(struct arena *arena, const char *name)
{
    struct span type = span_of(name);

    if (span_is(type, "AutomatedCrashNotification"))
        return "VEDS";
    span_take_prefix(&type, "application/");
    if (!span_take_prefix(&type, DATA_PREFIX))
        return NULL;

    const char *own = text_keep(arena, text_clip(span_take_until(&type, '+'), NAME_LIMIT));
    int registered = text_index(registered_types, own);
    return registered >= 0 ? registered_types[registered] : own;
}

static bool is_full(struct reader *reader)
{
    if (reader->block.fields.count < DATA_FIELD_LIMIT)
        return false;
    finding_warning(reader->findings, "limit.fields",
                    "The %s data has more than %d fields. The rest are only in the raw call.",
                    reader->block.type, DATA_FIELD_LIMIT);
    return true;
}

static void add_field(struct reader *reader, const char *name, struct span text)
{
    struct arena *arena = reader->findings->arena;
    struct pair field = {name, text_keep(arena, text)};

    if (!field.value || is_full(reader))
        return;

    /* The number of fields so far makes a name unique, should it repeat out of sequence. */
    if (json_object_get(reader->names, name))
        field.name = arena_format(arena, "%s#%zu", name, reader->block.fields.count);
    json_object_set_new(reader->names, name, json_null());
    LIST_ADD(arena, &reader->block.fields, field);
}

/* "Crash.Airbag[2].Deployed". The first of several carries no number. */
static const char *extend_path(struct arena *arena, const char *path, const char *name,
                               size_t number)
{
    struct span step = text_clip(span_of(name), NAME_LIMIT);
    const char *dot = *path ? "." : "";

    path = text_shorten(arena, path, NAME_LIMIT);
    if (number > 1)
        return arena_format(arena, "%s%s%.*s[%zu]", path, dot, SPAN_ARGS(step), number);
    return arena_format(arena, "%s%s%.*s", path, dot, SPAN_ARGS(step));
}

static void read_attributes(struct reader *reader, const struct xml_element *element,
                            const char *path)
{
    for (size_t i = 0; i < element->attribute_count; i++) {
        const struct xml_attribute *attribute = &element->attributes[i];

        /* Those in a namespace, like xml:lang and xsi:schemaLocation, are about the markup. */
        if (!attribute->namespace)
            add_field(reader, extend_path(reader->findings->arena, path, attribute->name, 1),
                      span_of(attribute->value));
    }
}

static void read_element(struct reader *reader, const struct xml_element *element, const char *path)
{
    struct arena *arena = reader->findings->arena;
    const char *previous_name = NULL;
    size_t number = 0;

    if (xml_is(element, "vcard")) {
        if (reader->block.contacts.count < CONTACT_LIMIT)
            LIST_ADD(arena, &reader->block.contacts, xcard_read(arena, element));
        return;
    }
    if (element->has_own_text)
        add_field(reader, *path ? path : "Text", element->text);
    read_attributes(reader, element, path);
    if (element->has_own_text && *path)
        return;

    XML_EACH_CHILD (child, element) {
        number = text_equal(child->name, previous_name) ? number + 1 : 1;
        previous_name = child->name;
        if (!child->child && !child->has_own_text && !child->attribute_count)
            continue;
        if (is_full(reader))
            return;
        read_element(reader, child, extend_path(arena, path, child->name, number));
    }
}

struct data_block data_read_xml(struct findings *findings, const char *type,
                                const struct xml_element *root)
{
    struct reader reader = {findings, {.type = type}, json_object()};

    read_element(&reader, root, "");
    json_decref(reader.names);
    return reader.block;
}

static void read_json(struct reader *reader, json_t *value, const char *path, int depth)
{
    struct arena *arena = reader->findings->arena;
    const char *name = *path ? path : "Value";
    const char *key;
    json_t *member;
    size_t index;

    if (depth > XML_DEPTH_LIMIT || is_full(reader))
        return;
    if (json_is_string(value))
        add_field(reader, name, span_of(json_string_value(value)));
    else if (json_is_number(value))
        add_field(reader, name, span_of(arena_format(arena, "%.15g", json_number_value(value))));
    else if (json_is_boolean(value))
        add_field(reader, name, span_of(json_is_true(value) ? "true" : "false"));

    json_object_foreach (value, key, member)
        read_json(reader, member, extend_path(arena, path, key, 1), depth + 1);
    json_array_foreach (value, index, member)
        read_json(reader, member, extend_path(arena, "", name, index + 1), depth + 1);
}

static void read_binary(struct reader *reader, struct span bytes)
{
    struct arena *arena = reader->findings->arena;
    struct buffer hex = {0};

    for (size_t i = 0; i < bytes.size && i < HEX_LIMIT; i++)
        buffer_format(&hex, "%02X", (unsigned char)bytes.data[i]);
    add_field(reader, "Size", span_of(arena_format(arena, "%zu bytes", bytes.size)));
    add_field(reader, "Hex", buffer_move(&hex, arena));
}

struct data_block data_read_other(struct findings *findings, const char *type, struct span bytes)
{
    struct reader reader = {findings, {.type = type}, json_object()};
    json_t *json = json_loadb(bytes.data, bytes.size, 0, NULL);

    if (json)
        read_json(&reader, json, "", 0);
    else if (text_is_readable(bytes))
        add_field(&reader, "Text", bytes);
    else
        read_binary(&reader, bytes);
    json_decref(json);
    json_decref(reader.names);
    return reader.block;
}
