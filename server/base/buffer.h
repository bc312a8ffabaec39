/*
 * Bytes that grow at the end, on the heap. A zeroed buffer is empty; its owner releases it.
 * Running out of memory is sticky: later additions do nothing, and `failed` says so.
 */
#pragma once

#include "base/macros.h"
#include "base/span.h"

struct buffer {
    char *data; /* ends in NUL once anything was added */
    size_t size;
    size_t capacity;
    bool failed;
};

/* For buffer_make_room(). */
bool buffer_grow(struct buffer *buffer, size_t extra);

static inline bool buffer_make_room(struct buffer *buffer, size_t extra)
{
    return (!buffer->failed && buffer->size + extra < buffer->capacity) ||
           buffer_grow(buffer, extra);
}

static inline void buffer_add(struct buffer *buffer, struct span bytes)
{
    if (bytes.size == 0 || !buffer_make_room(buffer, bytes.size))
        return;
    memcpy(buffer->data + buffer->size, bytes.data, bytes.size);
    buffer->size += bytes.size;
    buffer->data[buffer->size] = '\0';
}

static inline void buffer_add_text(struct buffer *buffer, const char *text)
{
    buffer_add(buffer, span_of(text));
}

static inline void buffer_add_byte(struct buffer *buffer, char byte)
{
    buffer_add(buffer, (struct span){&byte, 1});
}

void buffer_format(struct buffer *buffer, const char *format, ...) PRINTF_LIKE(2);

/* Adds `text` unless it is NULL or empty, after `separator` unless it is the first. */
void buffer_join(struct buffer *buffer, const char *separator, const char *text);

/* Never NULL, and always followed by a NUL. */
struct span buffer_span(const struct buffer *buffer);

void buffer_clear(struct buffer *buffer);
void buffer_release(struct buffer *buffer);

struct arena;

/* Moves the content into an arena, which takes over any failure, and releases the buffer. */
struct span buffer_move(struct buffer *buffer, struct arena *arena);
