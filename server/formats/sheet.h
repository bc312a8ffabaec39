/* A table in CSV as spreadsheets save it: any of their encodings and separators, under any title.
 */
#pragma once

#include "base/arena.h"

struct sheet_row {
    size_t number;     /* as the spreadsheet shows it */
    string_list cells; /* trimmed; NULL where empty */
};

struct sheet {
    struct sheet_row header;
    LIST_OF(struct sheet_row) rows; /* below the header, without the blank ones */
    size_t broken_row;              /* where a quote is never closed, or 0 */
    bool is_guessed;                /* the encoding is not Unicode, and was read as Windows-1252 */
};

/* The header is the first row that has a cell `key`. False if there is none. */
bool sheet_read(struct arena *arena, struct span bytes, const char *key, struct sheet *sheet);
