#include "base/span.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

int ascii_hex_value(char c)
{
    char lower = ascii_lower(c);

    if (ascii_is_digit(c))
        return c - '0';
    return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}

struct span span_trim_start(struct span span)
{
    size_t blanks = 0;

    while (blanks < span.size && ascii_is_space(span.data[blanks]))
        blanks++;
    return span_skip(span, blanks);
}

struct span span_trim(struct span span)
{
    span = span_trim_start(span);
    while (span.size && ascii_is_space(span.data[span.size - 1]))
        span.size--;
    return span;
}

struct span span_unwrap(struct span span, char open, char close)
{
    if (span.size >= 2 && span.data[0] == open && span.data[span.size - 1] == close)
        return (struct span){span.data + 1, span.size - 2};
    return span;
}

bool span_is(struct span span, const char *text)
{
    for (size_t i = 0; i < span.size; i++) {
        if (!text[i] || ascii_lower(span.data[i]) != ascii_lower(text[i]))
            return false;
    }
    return text[span.size] == '\0';
}

bool span_starts_with(struct span span, const char *prefix)
{
    return span_is(span_limit(span, strlen(prefix)), prefix);
}

bool span_ends_with(struct span span, const char *suffix)
{
    size_t size = strlen(suffix);

    return size <= span.size && span_is(span_skip(span, span.size - size), suffix);
}

bool span_take_prefix(struct span *span, const char *prefix)
{
    if (!span_starts_with(*span, prefix))
        return false;
    *span = span_skip(*span, strlen(prefix));
    return true;
}

bool span_equal(struct span a, struct span b)
{
    return a.size == b.size && (a.size == 0 || memcmp(a.data, b.data, a.size) == 0);
}

const char *span_find(struct span span, const char *text)
{
    return span.size ? memmem(span.data, span.size, text, strlen(text)) : NULL;
}

const char *span_find_byte(struct span span, char byte)
{
    return span.size ? memchr(span.data, byte, span.size) : NULL;
}

struct span span_take_until(struct span *rest, char separator)
{
    const char *found = span_find_byte(*rest, separator);
    struct span front = found ? span_between(rest->data, found) : *rest;

    *rest = span_skip(*rest, front.size + 1);
    return front;
}

struct span span_take_line(struct span *rest)
{
    struct span line = span_take_until(rest, '\n');

    if (line.size && line.data[line.size - 1] == '\r')
        line.size--;
    return line;
}

struct span span_take_word(struct span *rest)
{
    struct span start = span_trim_start(*rest);
    size_t size = 0;

    while (size < start.size && !ascii_is_space(start.data[size]))
        size++;
    *rest = span_skip(start, size);
    return span_limit(start, size);
}

bool span_to_integer(struct span span, int64_t *value)
{
    int64_t total = 0;

    if (span.size == 0 || span.size > 18)
        return false;
    for (size_t i = 0; i < span.size; i++) {
        if (!ascii_is_digit(span.data[i]))
            return false;
        total = total * 10 + (span.data[i] - '0');
    }
    *value = total;
    return true;
}

bool span_to_number(struct span span, double *value)
{
    char digits[96];
    char *end;

    if (span.size == 0 || span.size >= sizeof digits)
        return false;
    memcpy(digits, span.data, span.size);
    digits[span.size] = '\0';

    /* strtod alone would also take "nan", "inf" and hexadecimal. */
    if (strspn(digits, "0123456789+-.eE") != span.size)
        return false;
    double number = strtod(digits, &end);
    if (*end || !isfinite(number))
        return false;
    *value = number;
    return true;
}
