/* The rules of allow and deny: an exact name, *.suffix on a label boundary, or * for any. */
#pragma once

#include <stdbool.h>

/* A host of a URL: DNS labels in ASCII, with one dot after them or none, or [IPv6]. */
bool name_is_sound(const char *name);
bool pattern_is_sound(const char *pattern);

/* Letter case and a trailing dot do not count. *.example.org does not match example.org. */
bool pattern_matches(const char *pattern, const char *name);
