#include "formats/sender_sheet.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"

enum home { IN_SENDER, AS_NUMBER, IN_CONTACT, IN_CREDENTIAL };

static const struct column {
    const char *heading;
    enum home home;
    const char *member;
} columns[] = {
    {"identity", IN_SENDER, "identity"},
    {"name", IN_SENDER, "name"},
    {"address", IN_SENDER, "address"},
    {"notes", IN_SENDER, "notes"},
    {"lat", AS_NUMBER, "lat"},
    {"latitude", AS_NUMBER, "lat"},
    {"lon", AS_NUMBER, "lon"},
    {"longitude", AS_NUMBER, "lon"},
    {"radius_m", AS_NUMBER, "radius_m"},
    {"contact", IN_CONTACT, "name"},
    {"phone", IN_CONTACT, "phone"},
    {"username", IN_CREDENTIAL, "username"},
    {"password", IN_CREDENTIAL, "password"},
};

static const struct column *column_at(const struct sheet *sheet, size_t index)
{
    for (size_t i = 0; index < sheet->header.cells.count && i < COUNT_OF(columns); i++) {
        if (text_same(columns[i].heading, sheet->header.cells.items[index]))
            return &columns[i];
    }
    return NULL;
}

bool sender_sheet_check_header(const struct sheet *sheet, struct error *error)
{
    for (size_t i = 0; i < sheet->header.cells.count; i++) {
        const char *heading = sheet->header.cells.items[i];
        const struct column *column = column_at(sheet, i);
        struct nearest nearest = {0};

        for (size_t j = 0; column && j < i; j++) {
            const struct column *earlier = column_at(sheet, j);

            if (earlier && earlier->home == column->home &&
                text_equal(earlier->member, column->member))
                return error_set(error, "The column \"%s\" stands twice.", heading);
        }
        if (!heading || column)
            continue;
        for (size_t j = 0; j < COUNT_OF(columns); j++)
            nearest_offer(&nearest, heading, columns[j].heading);
        return error_set(error, "There is no column \"%.60s\"; did you mean \"%s\"?", heading,
                         nearest.name);
    }
    return true;
}

/* A comma is the decimal mark. Only a radius reaches the thousands, where "1,500" is in doubt. */
static json_t *read_number(const struct column *column, const char *cell, struct error *error)
{
    struct span text = span_of(cell);
    bool is_negative = span_take_prefix(&text, "\u2212");
    char digits[48];
    double number;

    snprintf(digits, sizeof digits, "%.*s", SPAN_ARGS(text));

    char *mark = strpbrk(digits, ",.");
    if (mark)
        *mark = '.';
    if (mark && strlen(mark + 1) == 3 && text_equal(column->member, "radius_m"))
        error_set(
            error,
            "\"radius_m\" is %.40s, which could be thousands or a fraction. Write whole metres.",
            cell);
    else if (!span_to_number(span_of(digits), &number))
        error_set(error, "\"%s\" is \"%.40s\", which is not a plain decimal number.",
                  column->heading, cell);
    else
        return json_real(is_negative ? -number : number);
    return NULL;
}

static bool read_cells(const struct sheet *sheet, const struct sheet_row *row,
                       json_t *const homes[], struct error *error)
{
    for (size_t i = 0; i < row->cells.count || i < sheet->header.cells.count; i++) {
        const struct column *column = column_at(sheet, i);
        const char *cell = i < row->cells.count ? row->cells.items[i] : NULL;

        if (!column && cell)
            return error_set(error,
                             "\"%.40s\" is in a column with no heading. Does a cell with a "
                             "separator lack its quotes?",
                             cell);
        if (!column || (!cell && column->home >= IN_CONTACT))
            continue;

        json_t *value =
            cell && column->home == AS_NUMBER ? read_number(column, cell, error) : json_text(cell);
        if (!value || json_object_set_new(homes[column->home], column->member, value) != 0)
            return false;
    }
    return true;
}

/* What a spreadsheet has below its data must not become a sender. */
static bool check_not_footer(const char *identity, struct error *error)
{
    static const char *const footers[] = {"total", "totals", "grand total", "sum", NULL};
    bool is_ornament = identity && !identity[strspn(identity, "`-=_*#~ ")];

    return (!is_ornament && text_index(footers, identity) < 0) ||
           error_set(error, "\"%.40s\" is no sender's identity. Remove the row.", identity);
}

/* An empty cell clears its field, but leaves the contacts and the credential as they are. */
json_t *sender_sheet_row(const struct sheet *sheet, const struct sheet_row *row,
                         struct error *error)
{
    json_t *changes = json_object();
    json_t *const homes[] = {changes, changes, json_object(), json_object()};

    error_no_memory(error);
    bool is_read = read_cells(sheet, row, homes, error) &&
                   check_not_footer(json_string_value(json_object_get(changes, "identity")), error);
    if (json_object_size(homes[IN_CONTACT]))
        changes = json_put(changes, "contacts", json_pack("[O]", homes[IN_CONTACT]));
    if (json_object_size(homes[IN_CREDENTIAL]))
        changes = json_put(changes, "credential", json_incref(homes[IN_CREDENTIAL]));
    json_decref(homes[IN_CONTACT]);
    json_decref(homes[IN_CREDENTIAL]);
    if (is_read)
        return changes;
    json_decref(changes);
    return NULL;
}
