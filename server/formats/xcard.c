#include "formats/xcard.h"

#include "base/text.h"

/* A property's values, joined; its <parameters> are no part of them. */
static const char *join_values(struct arena *arena, const struct xml_element *property,
                               const char *separator)
{
    struct buffer joined = {0};

    if (property && !property->child)
        return xml_label(arena, property);
    XML_EACH_CHILD (value, property) {
        if (!xml_is(value, "parameters"))
            buffer_join(&joined, separator, xml_label(arena, value));
    }
    return text_keep(arena, buffer_move(&joined, arena));
}

static const char *read_name(struct arena *arena, const struct xml_element *vcard)
{
    static const char *const order[] = {"prefix", "given", "additional", "surname", "suffix"};
    const char *formatted = join_values(arena, xml_find(vcard, "fn"), " ");
    const struct xml_element *parts = xml_find(vcard, "n");
    struct buffer name = {0};

    if (formatted)
        return formatted;
    for (size_t i = 0; i < COUNT_OF(order); i++)
        buffer_join(&name, " ", xml_label(arena, xml_child(parts, order[i])));
    return text_keep(arena, buffer_move(&name, arena));
}

static const char *read_address(struct arena *arena, const struct xml_element *address)
{
    const char *parts = join_values(arena, address, ", ");

    return parts ? parts : xml_label(arena, xml_find(address, "label"));
}

static void add_value(struct arena *arena, string_list *values, const struct xml_element *property)
{
    const char *value = join_values(arena, property, " ");

    if (value)
        LIST_ADD(arena, values, value);
}

static void read_lists(struct arena *arena, const struct xml_element *parent,
                       struct contact *contact)
{
    XML_EACH_CHILD (property, parent) {
        if (xml_is(property, "group"))
            read_lists(arena, property, contact);
        if (xml_is(property, "email"))
            add_value(arena, &contact->emails, property);
        if (xml_is(property, "lang"))
            add_value(arena, &contact->languages, property);
        if (!xml_is(property, "tel"))
            continue;

        struct pair phone = {join_values(arena, xml_find(property, "type"), ", "),
                             join_values(arena, property, " ")};
        if (phone.value)
            LIST_ADD(arena, &contact->phones, phone);
    }
}

struct contact xcard_read(struct arena *arena, const struct xml_element *vcard)
{
    struct contact contact = {
        .name = read_name(arena, vcard),
        .organization = join_values(arena, xml_find(vcard, "org"), ", "),
        .address = read_address(arena, xml_find(vcard, "adr")),
        .url = join_values(arena, xml_find(vcard, "url"), " "),
        .note = join_values(arena, xml_find(vcard, "note"), " "),
    };

    read_lists(arena, vcard, &contact);
    return contact;
}
