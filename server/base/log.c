#include "base/log.h"

#include <stdio.h>

#include "base/buffer.h"
#include "base/clock.h"
#include "base/text.h"

static void write_line(enum psapd_level level, const char *source, struct span message)
{
    const char *label = level == PSAPD_NOTE ? "info" : level == PSAPD_WARNING ? "warning" : "error";
    struct buffer line = {0};

    buffer_format(&line, "%s %s: ", time_format(clock_now()).text, label);
    if (source)
        buffer_format(&line, "%s: ", source);
    text_add_printable(&line, span_trim(message));
    buffer_add_byte(&line, '\n');
    fputs(line.failed ? "error: out of memory\n" : line.data, stderr);
    buffer_release(&line);
}

void log_write(enum psapd_level level, const char *source, const char *format, va_list arguments)
{
    char message[1200];

    vsnprintf(message, sizeof message, format, arguments);
    write_line(level, source, text_clip(span_of(message), sizeof message - 8));
}

void log_info(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    log_write(PSAPD_NOTE, NULL, format, arguments);
    va_end(arguments);
}

void log_warning(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    log_write(PSAPD_WARNING, NULL, format, arguments);
    va_end(arguments);
}

void log_error(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    log_write(PSAPD_ERROR, NULL, format, arguments);
    va_end(arguments);
}
