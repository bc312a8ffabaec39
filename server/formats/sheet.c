#include "formats/sheet.h"

#include <csv.h>

#include "base/text.h"

struct reader {
    struct arena *arena;
    const char *key;
    struct sheet *sheet;
    struct sheet_row row;
    bool row_has_text;
    bool row_has_key;
    int last_ending;
};

static void on_cell(void *data, size_t size, void *context)
{
    struct reader *reader = context;
    struct span text = span_trim((struct span){data, size});

    /* Text that was pasted from a page brings no-break spaces along. */
    while (span_take_prefix(&text, "\u00A0"))
        continue;
    while (span_ends_with(text, "\u00A0"))
        text.size -= 2;

    const char *cell = text_keep(reader->arena, text);
    reader->row_has_text |= cell != NULL;
    reader->row_has_key |= text_same(cell, reader->key);
    LIST_ADD(reader->arena, &reader->row.cells, cell);
}

/* libcsv reports the CR and the LF of one line end apart. */
static void on_row(int ending, void *context)
{
    struct reader *reader = context;
    struct sheet *sheet = reader->sheet;
    bool is_same_end =
        ending == '\n' && reader->last_ending == '\r' && reader->row.cells.count == 0;

    if (sheet->header.number && reader->row_has_text)
        LIST_ADD(reader->arena, &sheet->rows, reader->row);
    else if (reader->row_has_key)
        sheet->header = reader->row;
    reader->row = (struct sheet_row){.number = reader->row.number + !is_same_end};
    reader->row_has_text = false;
    reader->row_has_key = false;
    reader->last_ending = ending;
}

static struct sheet read_with(struct arena *arena, struct span text, const char *key,
                              char separator)
{
    struct sheet sheet = {0};
    struct reader reader = {.arena = arena, .key = key, .sheet = &sheet, .row.number = 1};
    struct csv_parser parser;

    csv_init(&parser, CSV_REPALL_NL);
    csv_set_delim(&parser, (unsigned char)separator);
    if (csv_parse(&parser, text.data, text.size, on_cell, on_row, &reader) != text.size)
        arena_fail(arena);

    /* Strict only at the end, so that a lone inch mark passes and an open quote does not. */
    csv_set_opts(&parser, CSV_REPALL_NL | CSV_STRICT | CSV_STRICT_FINI);
    if (csv_fini(&parser, on_cell, on_row, &reader) != 0)
        sheet.broken_row = reader.row.number;
    csv_free(&parser);
    return sheet;
}

bool sheet_read(struct arena *arena, struct span bytes, const char *key, struct sheet *sheet)
{
    struct span text = text_from_file(arena, bytes);

    *sheet = (struct sheet){0};
    for (const char *separator = ",;\t|"; *separator; separator++) {
        struct sheet candidate = read_with(arena, text, key, *separator);

        if (candidate.header.cells.count > sheet->header.cells.count)
            *sheet = candidate;
    }
    sheet->is_guessed = !text_wide_encoding(bytes) && !text_is_utf8(bytes);
    return sheet->header.number != 0;
}
