/* Why something failed, in a sentence for the person who can mend it. The caller owns it. */
#pragma once

#include <stdbool.h>

#include "base/macros.h"

struct error {
    char text[1024];
};

/* Both return false, so that a function can end with `return error_set(...)`. */
bool error_set(struct error *error, const char *format, ...) PRINTF_LIKE(2);
bool error_prefix(struct error *error, const char *format, ...) PRINTF_LIKE(2);

bool error_no_memory(struct error *error);
