/*
 * A view of bytes that someone else owns. Parsers work on spans and copy only what they keep.
 * Letter case and white space are ASCII's, whatever the locale.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

struct span {
    const char *data;
    size_t size;
};

/* For printf: "%.*s", SPAN_ARGS(span). */
#define SPAN_ARGS(span) (int)(span).size, (span).data ? (span).data : ""

static inline bool ascii_is_space(char c)
{
    return c == ' ' || c == '\t' || c == '\r' || c == '\n';
}

static inline bool ascii_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool ascii_is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static inline char ascii_lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

/* The value of a hexadecimal digit, or -1. */
int ascii_hex_value(char c);

/* NULL gives the empty span. */
static inline struct span span_of(const char *text)
{
    return text ? (struct span){text, strlen(text)} : (struct span){"", 0};
}

static inline struct span span_between(const char *start, const char *end)
{
    return (struct span){start, (size_t)(end - start)};
}

static inline const char *span_end(struct span span)
{
    return span.size ? span.data + span.size : span.data;
}

/* All but the first `count` bytes, and the first `count` bytes. Both stop at the end. */
static inline struct span span_skip(struct span span, size_t count)
{
    if (count >= span.size)
        return (struct span){span_end(span), 0};
    return (struct span){span.data + count, span.size - count};
}

static inline struct span span_limit(struct span span, size_t count)
{
    return (struct span){span.data, count < span.size ? count : span.size};
}

struct span span_trim_start(struct span span);
struct span span_trim(struct span span);

/* Without a pair of `open` and `close` around it, if there is one. */
struct span span_unwrap(struct span span, char open, char close);

/* These ignore letter case. */
bool span_is(struct span span, const char *text);
bool span_starts_with(struct span span, const char *prefix);
bool span_ends_with(struct span span, const char *suffix);
bool span_take_prefix(struct span *span, const char *prefix);

/* These are exact. A search returns NULL if there is no match. */
bool span_equal(struct span a, struct span b);
const char *span_find(struct span span, const char *text);
const char *span_find_byte(struct span span, char byte);

/* Each returns the front of `rest` and leaves what follows the separator in it. */
struct span span_take_until(struct span *rest, char separator);
struct span span_take_line(struct span *rest); /* ended by CRLF or LF */
struct span span_take_word(struct span *rest); /* empty when there is none left */

/* A whole number of at most 18 digits, with no sign and nothing around it. */
bool span_to_integer(struct span span, int64_t *value);

/* A finite number with a decimal point and an optional exponent, and nothing around it. */
bool span_to_number(struct span span, double *value);
