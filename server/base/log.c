#include "base/log.h"

#include <stdio.h>

#include "base/buffer.h"
#include "base/clock.h"
#include "base/text.h"

static _Thread_local struct buffer unwritten;
static _Thread_local bool is_holding;

void log_hold(void)
{
    is_holding = true;
}

void log_flush(void)
{
    if (unwritten.size || unwritten.failed)
        fputs(unwritten.failed ? "error: out of memory\n" : unwritten.data, stderr);
    buffer_release(&unwritten);
    is_holding = false;
}

static void write_line(enum psapd_level level, const char *source, struct span message)
{
    const char *label = level == PSAPD_NOTE ? "info" : level == PSAPD_WARNING ? "warning" : "error";

    buffer_format(&unwritten, "%s %s: ", time_format(clock_now()).text, label);
    if (source)
        buffer_format(&unwritten, "%s: ", source);
    text_add_printable(&unwritten, span_trim(message));
    buffer_add_byte(&unwritten, '\n');
    if (!is_holding)
        log_flush();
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
