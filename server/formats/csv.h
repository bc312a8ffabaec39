/* Writes CSV (RFC 4180) for spreadsheets, in which no text can become a formula. */
#pragma once

#include "base/buffer.h"

/* A byte-order mark, without which Excel does not read UTF-8, and the line of column names. */
void csv_begin(struct buffer *csv, const char *names);

/* Each adds a cell. NULL, an id or time of 0, and NAN make an empty one. */
void csv_text(struct buffer *csv, const char *text);
void csv_id(struct buffer *csv, int64_t id);
void csv_number(struct buffer *csv, double number);
void csv_time(struct buffer *csv, int64_t time);

void csv_end_row(struct buffer *csv);
