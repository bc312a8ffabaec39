/*
 * The log: one line a message on standard error, from any thread. Control characters are escaped,
 * so that text from a sender cannot forge a line or steer a terminal.
 */
#pragma once

#include <psapd/plugin.h>
#include <stdarg.h>

#include "base/macros.h"

void log_info(const char *format, ...) PRINTF_LIKE(1);
void log_warning(const char *format, ...) PRINTF_LIKE(1);
void log_error(const char *format, ...) PRINTF_LIKE(1);

/* `source` names a plugin or a library, or is NULL. */
void log_write(enum psapd_level level, const char *source, const char *format, va_list arguments)
    VPRINTF_LIKE(3);

/* This thread's lines between the two are written at once, and after the work that made them. */
void log_hold(void);
void log_flush(void);
