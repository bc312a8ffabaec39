#include "base/buffer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/arena.h"

bool buffer_grow(struct buffer *buffer, size_t extra)
{
    size_t needed = buffer->size + extra + 1;
    size_t capacity = needed < 256 ? 512 : needed * 2;
    char *data = buffer->failed ? NULL : realloc(buffer->data, capacity);

    if (!data) {
        buffer->failed = true;
        return false;
    }
    buffer->data = data;
    buffer->capacity = capacity;
    return true;
}

void buffer_format(struct buffer *buffer, const char *format, ...)
{
    char guess[256];
    va_list arguments;

    va_start(arguments, format);
    int length = vsnprintf(guess, sizeof guess, format, arguments);
    va_end(arguments);
    if (length < (int)sizeof guess) {
        buffer_add(buffer, (struct span){guess, length > 0 ? (size_t)length : 0});
        return;
    }
    if (!buffer_make_room(buffer, (size_t)length))
        return;

    va_start(arguments, format);
    vsnprintf(buffer->data + buffer->size, (size_t)length + 1, format, arguments);
    va_end(arguments);
    buffer->size += (size_t)length;
}

void buffer_join(struct buffer *buffer, const char *separator, const char *text)
{
    if (!text || !*text)
        return;
    if (buffer->size)
        buffer_add_text(buffer, separator);
    buffer_add_text(buffer, text);
}

struct span buffer_span(const struct buffer *buffer)
{
    return buffer->size ? (struct span){buffer->data, buffer->size} : span_of("");
}

void buffer_clear(struct buffer *buffer)
{
    buffer->size = 0;
}

void buffer_release(struct buffer *buffer)
{
    free(buffer->data);
    *buffer = (struct buffer){0};
}

struct span buffer_move(struct buffer *buffer, struct arena *arena)
{
    struct span copy = arena_copy_bytes(arena, buffer_span(buffer));

    if (buffer->failed)
        arena_fail(arena);
    buffer_release(buffer);
    return copy;
}
