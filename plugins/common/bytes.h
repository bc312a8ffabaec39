/*
 * Reading struct psapd_bytes, for the bundled plugins. They link nothing of the server, as a
 * stranger's plugin cannot, so they do without its base/span.h.
 */
#pragma once

#include <psapd/plugin.h>
#include <string.h>
#include <strings.h>

typedef struct psapd_bytes bytes;

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* For printf's "%.*s": all of it, and enough of it to quote. */
#define BYTES_ARGS(view) (int)(view).size, (view).size ? (view).data : ""
#define QUOTED_ARGS(view) BYTES_ARGS(bytes_front(view, 60))

static inline bool is_space(char c)
{
    return c && strchr(" \t\r\n", c);
}

static inline bytes bytes_of(const char *text)
{
    return (bytes){text ? text : "", text ? strlen(text) : 0};
}

static inline bytes bytes_front(bytes view, size_t count)
{
    view.size = count < view.size ? count : view.size;
    return view;
}

static inline bytes bytes_after(bytes view, size_t count)
{
    size_t skipped = bytes_front(view, count).size;

    return skipped ? (bytes){view.data + skipped, view.size - skipped} : view;
}

static inline bytes bytes_trim(bytes view)
{
    while (view.size && is_space(view.data[view.size - 1]))
        view.size--;
    while (view.size && is_space(*view.data))
        view = bytes_after(view, 1);
    return view;
}

static inline bool bytes_are(bytes view, const char *text)
{
    return view.size == strlen(text) && (!view.size || memcmp(view.data, text, view.size) == 0);
}

static inline bool bytes_are_any_case(bytes view, const char *text)
{
    return view.size == strlen(text) &&
           (!view.size || strncasecmp(view.data, text, view.size) == 0);
}

static inline bool bytes_begin_any_case(bytes view, const char *prefix)
{
    return bytes_are_any_case(bytes_front(view, strlen(prefix)), prefix);
}

/* The place of the first `wanted`, or the size. */
static inline size_t bytes_index(bytes view, char wanted)
{
    const char *found = view.size ? memchr(view.data, wanted, view.size) : NULL;

    return found ? (size_t)(found - view.data) : view.size;
}

static inline bool bytes_contain(bytes view, char wanted)
{
    return bytes_index(view, wanted) < view.size;
}

/* How many bytes at the front are among `allowed`. */
static inline size_t bytes_run(bytes view, const char *allowed)
{
    size_t count = 0;

    while (count < view.size && view.data[count] && strchr(allowed, view.data[count]))
        count++;
    return count;
}

/* These return the front of `rest`, and leave what follows the separator in it. */
static inline bytes bytes_take(bytes *rest, char separator)
{
    bytes front = bytes_front(*rest, bytes_index(*rest, separator));

    *rest = bytes_after(*rest, front.size + 1);
    return front;
}

static inline bytes bytes_take_word(bytes *rest)
{
    bytes word = bytes_after(*rest, bytes_run(*rest, " \t\r\n"));
    size_t count = 0;

    while (count < word.size && !is_space(word.data[count]))
        count++;
    *rest = bytes_after(word, count);
    return bytes_front(word, count);
}

#define DIGITS "0123456789"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
