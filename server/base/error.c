#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool error_set(struct error *error, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
    return false;
}

bool error_prefix(struct error *error, const char *format, ...)
{
    struct error cause = *error;
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(error->text, sizeof error->text, format, arguments);
    va_end(arguments);

    size_t length = strlen(error->text);
    size_t kept = strnlen(cause.text, sizeof error->text - length - 1);
    memcpy(error->text + length, cause.text, kept);
    error->text[length + kept] = '\0';
    return false;
}

bool error_no_memory(struct error *error)
{
    return error_set(error, "out of memory");
}
