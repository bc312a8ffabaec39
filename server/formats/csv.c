#include "formats/csv.h"

#include <math.h>

#include "base/clock.h"

void csv_begin(struct buffer *csv, const char *names)
{
    buffer_format(csv, "\xEF\xBB\xBF%s\r\n", names);
}

/* Some spreadsheets pass over white space and quotes first, and some take the full-width signs. */
static bool starts_formula(struct span text)
{
    static const char *const signs[] = {"=", "+", "-", "@", "＝", "＋", "－", "＠"};

    while (text.size && (text.data[0] == ' ' || text.data[0] == '"'))
        text = span_skip(text, 1);
    for (size_t i = 0; i < COUNT_OF(signs); i++) {
        if (span_starts_with(text, signs[i]))
            return true;
    }
    return false;
}

/* Where the list separator is not the comma, a cell may also begin inside our quotes. */
void csv_text(struct buffer *csv, const char *text)
{
    bool may_begin_cell = true;

    buffer_add_byte(csv, '"');
    for (struct span rest = span_of(text); rest.size; rest = span_skip(rest, 1)) {
        char c = rest.data[0];

        if (may_begin_cell && starts_formula(rest))
            buffer_add_byte(csv, '\'');
        if (c == '"')
            buffer_add_byte(csv, '"');
        buffer_add_byte(csv, c);
        may_begin_cell = c == ';' || c == '\t' || c == '\r' || c == '\n';
    }
    buffer_add_text(csv, "\",");
}

void csv_number(struct buffer *csv, double number)
{
    if (!isnan(number))
        buffer_format(csv, "%.15g", number);
    buffer_add_byte(csv, ',');
}

void csv_id(struct buffer *csv, int64_t id)
{
    csv_number(csv, id ? (double)id : NAN);
}

void csv_time(struct buffer *csv, int64_t time)
{
    buffer_format(csv, "%s,", time ? time_format(time).text : "");
}

void csv_end_row(struct buffer *csv)
{
    if (!csv->failed)
        csv->size--; /* the last cell's comma */
    buffer_add_text(csv, "\r\n");
}
