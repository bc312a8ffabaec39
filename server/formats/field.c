#include "formats/field.h"

#include "formats/coding.h"

/* The first `wanted` that is outside quotes and angle brackets, or the end. */
static size_t find_unquoted(struct span field, char wanted)
{
    char closer = '\0';
    size_t i = 0;

    for (; i < field.size; i++) {
        char c = field.data[i];

        if (closer == '"' && c == '\\')
            i++;
        else if (closer && c == closer)
            closer = '\0';
        else if (!closer && c == wanted)
            break;
        else if (!closer && (c == '"' || c == '<'))
            closer = c == '"' ? '"' : '>';
    }
    return i;
}

struct span field_take_item(struct span *rest, char separator)
{
    struct span item = span_limit(*rest, find_unquoted(*rest, separator));

    *rest = span_skip(*rest, item.size + 1);
    return span_trim(item);
}

struct span field_value(struct span field)
{
    return field_take_item(&field, ';');
}

struct span field_parameter(struct span field, const char *name)
{
    field_take_item(&field, ';');
    while (field.size) {
        struct span parameter = field_take_item(&field, ';');

        if (span_is(span_trim(span_take_until(&parameter, '=')), name))
            return span_unwrap(span_trim(parameter), '"', '"');
    }
    return span_of("");
}

struct span field_uri(struct span field)
{
    struct span value = field_value(field);
    size_t bracket = find_unquoted(value, '<');

    if (bracket >= value.size)
        return value;
    value = span_skip(value, bracket + 1);
    return span_trim(span_take_until(&value, '>'));
}

const char *field_content_id(struct arena *arena, struct span uri)
{
    if (!span_take_prefix(&uri, "cid:") && span_find_byte(uri, ':'))
        return NULL;
    return coding_percent(arena, span_unwrap(uri, '<', '>')).data;
}
