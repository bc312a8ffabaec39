/*
 * Text from outside becomes valid UTF-8 here, once, so that nothing further in has to doubt it.
 * Results live in the arena that is passed.
 */
#pragma once

#include "base/arena.h"
#include "base/buffer.h"

bool text_is_ascii(struct span bytes);
bool text_is_utf8(struct span bytes);

/* Whether bytes look like text for people: UTF-8, with no control character but white space. */
bool text_is_readable(struct span bytes);

/* Keeps what is valid UTF-8, reads any other byte as Windows-1252, and replaces NUL by U+FFFD. */
struct span text_repair(struct arena *arena, struct span bytes);

/* Reads every byte as Windows-1252, of which Latin-1 is a part. */
struct span text_from_windows_1252(struct arena *arena, struct span bytes);

/* The name of the UTF-16 or UTF-32 form that the bytes are in, or NULL. */
const char *text_wide_encoding(struct span bytes);

/* Converts from a named encoding; false if it is unknown or the bytes do not fit it. */
bool text_convert(struct arena *arena, struct span bytes, const char *encoding, struct span *utf8);

/* Removes a UTF-8 byte-order mark from the front, and says whether there was one. */
bool text_take_bom(struct span *utf8);

/* A text file as any editor may have saved it. */
struct span text_from_file(struct arena *arena, struct span bytes);

/* Trimmed and repaired, or NULL if nothing is left. */
const char *text_keep(struct arena *arena, struct span bytes);

/* The same on one line: each run of white space becomes one space. */
const char *text_keep_line(struct arena *arena, struct span bytes);

/* At most `size` bytes, cut between characters. */
struct span text_clip(struct span utf8, size_t size);

/* As text_clip, with an ellipsis if anything was cut. NULL stays NULL. */
const char *text_shorten(struct arena *arena, const char *utf8, size_t size);

/* Adds text for a log or a terminal, with control characters and stray bytes written as \xNN. */
void text_add_printable(struct buffer *output, struct span bytes);

/* Comparisons in which NULL equals only NULL. The second ignores ASCII letter case. */
bool text_equal(const char *a, const char *b);
bool text_same(const char *a, const char *b);

/* The place of `text` in a table that ends with NULL, in any letter case, or -1. */
int text_index(const char *const *names, const char *text);

/* Finds the name that is closest to a misspelt one: zero it, then offer each candidate. */
struct nearest {
    const char *name;
    size_t distance;
};

void nearest_offer(struct nearest *nearest, const char *misspelt, const char *candidate);
