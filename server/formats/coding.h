/* Undoes transfer and content codings. Damaged input gives as much as can be decoded. */
#pragma once

#include "base/arena.h"

struct span coding_base64(struct arena *arena, struct span text);
struct span coding_quoted_printable(struct arena *arena, struct span text);
struct span coding_percent(struct arena *arena, struct span text);

enum inflation {
    INFLATED,
    INFLATED_PARTLY,
    INFLATED_TOO_LARGE,
};

/* Reads gzip, zlib or bare deflate data, whichever it is, into at most `limit` bytes. */
enum inflation coding_inflate(struct arena *arena, struct span packed, size_t limit,
                              struct span *bytes);

/* The other way: base64 on one line, with padding. */
const char *coding_to_base64(struct arena *arena, struct span bytes);
