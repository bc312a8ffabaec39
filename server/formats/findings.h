/*
 * What is wrong or notable about a call. Each finding has a stable code, listed in
 * docs/findings.md, and a sentence for the call taker or the device's maker.
 *
 * Readers also take their arena from here: what they read lives as long as what they found.
 */
#pragma once

#include <psapd/plugin.h>

#include "base/arena.h"

struct finding {
    const char *code;
    enum psapd_level level;
    const char *message;
};

struct findings {
    struct arena *arena;
    LIST_OF(struct finding) list;
};

/* A repeated finding is kept once, and only the first few of each code are kept. */
void finding_note(struct findings *findings, const char *code, const char *format, ...)
    PRINTF_LIKE(3);
void finding_warning(struct findings *findings, const char *code, const char *format, ...)
    PRINTF_LIKE(3);
void finding_error(struct findings *findings, const char *code, const char *format, ...)
    PRINTF_LIKE(3);
void finding_add(struct findings *findings, enum psapd_level level, const char *code,
                 const char *format, va_list arguments) VPRINTF_LIKE(4);

void findings_include(struct findings *findings, const struct findings *more);

const char *finding_level_name(enum psapd_level level);

/* A sender's text, short enough to stand in a sentence. It lasts to the end of the statement. */
struct excerpt {
    char text[88];
};

struct excerpt excerpt_of(struct span text);
#define EXCERPT(span) (excerpt_of(span).text)
