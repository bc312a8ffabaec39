/* Senders in a spreadsheet: what its columns are called, and how it spells numbers. */
#pragma once

#include "base/error.h"
#include "base/json.h"
#include "formats/sheet.h"

#define SENDER_SHEET_KEY "identity"

bool sender_sheet_check_header(const struct sheet *sheet, struct error *error);

/* A row as the changes that sender_apply() takes: a new reference, or NULL with the error. */
json_t *sender_sheet_row(const struct sheet *sheet, const struct sheet_row *row,
                         struct error *error);
