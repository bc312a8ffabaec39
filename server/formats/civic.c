#include "formats/civic.h"

#include <ctype.h>

#include "base/text.h"

enum { FIELD_LIMIT = 64, VALUE_LIMIT = 200 };

/* Each group of the line is joined by spaces, and the groups by commas. */
enum group { PLACE, STREET, BRANCH, INSIDE, BOX, LOCALITY, REGION, COUNTRY, UNSHOWN };

/* In the order of display. */
static const struct field {
    const char *name;
    enum group group;
    const char *label; /* a labelled field stands between commas of its own */
} fields[] = {
    {"NAM", PLACE, ""},           {"LMK", PLACE, ""},
    {"HNP", STREET, NULL},        {"HNO", STREET, NULL},
    {"HNS", STREET, NULL},        {"PRM", STREET, NULL},
    {"PRD", STREET, NULL},        {"STP", STREET, NULL},
    {"RD", STREET, NULL},         {"A6", STREET, NULL},
    {"STS", STREET, NULL},        {"POD", STREET, NULL},
    {"POM", STREET, NULL},        {"RDSEC", BRANCH, "section "},
    {"RDBR", BRANCH, "branch "},  {"RDSUBBR", BRANCH, "sub-branch "},
    {"MP", BRANCH, "milepost "},  {"PN", BRANCH, "pole "},
    {"BLD", INSIDE, "building "}, {"FLR", INSIDE, "floor "},
    {"UNIT", INSIDE, "unit "},    {"ROOM", INSIDE, "room "},
    {"SEAT", INSIDE, "seat "},    {"LOC", INSIDE, ""},
    {"POBOX", BOX, "PO box "},    {"A5", LOCALITY, ""},
    {"A4", LOCALITY, ""},         {"A3", LOCALITY, ""},
    {"PCN", LOCALITY, ""},        {"A2", LOCALITY, ""},
    {"A1", REGION, NULL},         {"PC", REGION, NULL},
    {"country", COUNTRY, ""},     {"PLC", UNSHOWN, NULL},
    {"ADDCODE", UNSHOWN, NULL},
};

static const struct field *find_field(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        if (text_same(fields[i].name, name))
            return &fields[i];
    }
    return NULL;
}

pair_list civic_read(struct arena *arena, const struct xml_element *address)
{
    pair_list civic = {0};

    XML_EACH_CHILD (element, address) {
        const struct field *known = find_field(element->name);
        struct pair pair = {known ? known->name : text_shorten(arena, element->name, 64),
                            xml_label(arena, element)};

        /* Half a house number is another house. */
        if (pair.value && !element->cut_off && civic.count < FIELD_LIMIT &&
            !pair_find(&civic, pair.name, 0))
            LIST_ADD(arena, &civic, pair);
    }
    return civic;
}

static const char *const schema_order[] = {
    "country", "A1",  "A2",    "A3",      "A4",    "A5",   "A6",      "PRM",  "PRD",
    "RD",      "STS", "POD",   "POM",     "RDSEC", "RDBR", "RDSUBBR", "HNO",  "HNS",
    "LMK",     "LOC", "FLR",   "NAM",     "PC",    "BLD",  "UNIT",    "ROOM", "SEAT",
    "PLC",     "PCN", "POBOX", "ADDCODE", "PN",    "MP",   "STP",     "HNP",  NULL,
};

static const char *country_code(struct arena *arena, const char *text)
{
    if (span_of(text).size != 2 || !ascii_is_letter(text[0]) || !ascii_is_letter(text[1]))
        return NULL;
    return arena_format(arena, "%c%c", toupper(text[0]), toupper(text[1]));
}

bool civic_set(pair_list *civic, struct arena *arena, struct pair field, struct error *error)
{
    const struct field *known = find_field(field.name);
    const char *value = text_keep_line(arena, span_of(field.value));

    if (!known)
        return error_set(error, "\"%.40s\" is no field of RFC 5139, such as A3, RD or HNO",
                         field.name);
    if (!value || span_of(value).size > VALUE_LIMIT || !text_is_readable(span_of(value)) ||
        pair_find(civic, known->name, 0))
        return error_set(error, "%s needs one value, of one line", known->name);
    if (known->group == COUNTRY && !(value = country_code(arena, value)))
        return error_set(error, "country is a code of two letters, such as US");
    LIST_ADD(arena, civic, ((struct pair){known->name, value}));
    return true;
}

bool civic_from_json(pair_list *civic, struct arena *arena, json_t *object, struct error *error)
{
    const char *name;
    json_t *value;

    if (!object)
        return true;
    if (!json_is_object(object) && !json_is_null(object))
        return error_set(error,
                         "\"civic\" must be like {\"country\": \"US\", \"A3\": \"Leonia\"}.");
    *civic = (pair_list){0};
    json_object_foreach (object, name, value) {
        if (!civic_set(civic, arena, (struct pair){name, json_string_value(value)}, error))
            return error_prefix(error, "In \"civic\", ");
    }
    return true;
}

pair_list civic_in_order(struct arena *arena, const pair_list *civic)
{
    pair_list ordered = {0};

    for (const char *const *name = schema_order; *name; name++) {
        struct pair field = {*name, pair_find(civic, *name, 0)};

        if (field.value)
            LIST_ADD(arena, &ordered, field);
    }
    return ordered;
}

bool civic_is_extension(const char *name)
{
    return text_index(schema_order, name) >= text_index(schema_order, "PN");
}

static void add_extensions(struct buffer *line, const pair_list *civic)
{
    for (size_t i = 0; i < civic->count; i++) {
        if (!find_field(civic->items[i].name)) {
            buffer_join(line, ", ", civic->items[i].name);
            buffer_format(line, " %s", civic->items[i].value);
        }
    }
}

const char *civic_line(struct arena *arena, const pair_list *civic)
{
    const struct field *previous = NULL;
    const char *previous_value = NULL;
    struct buffer line = {0};

    for (const struct field *field = fields; field->group != UNSHOWN; field++) {
        const char *value = pair_find(civic, field->name, 0);
        bool repeats = (field->group == LOCALITY || text_equal(field->name, "A6")) &&
                       text_same(value, previous_value);

        if (field->group == BOX)
            add_extensions(&line, civic);
        if (!value || repeats)
            continue;

        bool same_group = previous && previous->group == field->group && !field->label;
        if (line.size)
            buffer_add_text(&line, same_group ? " " : ", ");
        if (field->label && !span_starts_with(span_of(value), field->label))
            buffer_add_text(&line, field->label);
        buffer_add_text(&line, value);
        previous = field;
        previous_value = value;
    }
    return text_keep(arena, buffer_move(&line, arena));
}

bool civic_differ(const pair_list *a, const pair_list *b)
{
    static const char *const decisive[] = {"country", "A1", "A3", "RD", "HNO", "PC"};

    for (size_t i = 0; i < COUNT_OF(decisive); i++) {
        const char *one = pair_find(a, decisive[i], 0);
        const char *other = pair_find(b, decisive[i], 0);

        if (one && other && !text_same(one, other))
            return true;
    }
    return false;
}

bool civic_finds_a_door(const pair_list *civic)
{
    for (size_t i = 0; i < civic->count; i++) {
        const struct field *field = find_field(civic->items[i].name);

        if (field && field->group <= STREET)
            return true;
    }
    return false;
}

void emit_civic(struct emitter *out, const pair_list *civic)
{
    if (civic->count)
        emit_pairs_object(out, "civic", civic);
    else
        emit_null(out, "civic");
}
