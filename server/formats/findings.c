#include "formats/findings.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"

enum { MOST_PER_CODE = 8, MOST_IN_ALL = 256, MESSAGE_LIMIT = 600 };

static bool has_room_for(const struct findings *findings, const char *code)
{
    size_t same_code = 0;

    for (size_t i = 0; i < findings->list.count; i++)
        same_code += strcmp(findings->list.items[i].code, code) == 0;
    return same_code < MOST_PER_CODE && findings->list.count < MOST_IN_ALL;
}

static bool is_known(const struct findings *findings, const char *code, const char *message)
{
    for (size_t i = 0; i < findings->list.count; i++) {
        const struct finding *known = &findings->list.items[i];

        if (strcmp(known->code, code) == 0 && strcmp(known->message, message) == 0)
            return true;
    }
    return false;
}

void finding_add(struct findings *findings, enum psapd_level level, const char *code,
                 const char *format, va_list arguments)
{
    char message[MESSAGE_LIMIT + 8];

    if (!has_room_for(findings, code))
        return;
    vsnprintf(message, sizeof message, format, arguments);
    if (is_known(findings, code, message))
        return;

    struct finding finding = {
        .code = text_repair(findings->arena, span_of(code)).data,
        .level = level,
        .message = text_repair(findings->arena, text_clip(span_of(message), MESSAGE_LIMIT)).data,
    };
    LIST_ADD(findings->arena, &findings->list, finding);
}

void finding_note(struct findings *findings, const char *code, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    finding_add(findings, PSAPD_NOTE, code, format, arguments);
    va_end(arguments);
}

void finding_warning(struct findings *findings, const char *code, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    finding_add(findings, PSAPD_WARNING, code, format, arguments);
    va_end(arguments);
}

void finding_error(struct findings *findings, const char *code, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    finding_add(findings, PSAPD_ERROR, code, format, arguments);
    va_end(arguments);
}

void findings_include(struct findings *findings, const struct findings *more)
{
    for (size_t i = 0; i < more->list.count; i++) {
        const struct finding *finding = &more->list.items[i];

        if (has_room_for(findings, finding->code) &&
            !is_known(findings, finding->code, finding->message))
            LIST_ADD(findings->arena, &findings->list, *finding);
    }
}

const char *finding_level_name(enum psapd_level level)
{
    return level == PSAPD_NOTE ? "note" : level == PSAPD_WARNING ? "warning" : "error";
}

struct excerpt excerpt_of(struct span text)
{
    struct span whole = span_trim(text);
    struct span shown = text_clip(whole, 80);
    struct excerpt excerpt;

    snprintf(excerpt.text, sizeof excerpt.text, "%.*s%s", SPAN_ARGS(shown),
             shown.size < whole.size ? "…" : "");
    for (char *c = excerpt.text; *c; c++) {
        if (ascii_is_space(*c))
            *c = ' ';
    }
    return excerpt;
}
