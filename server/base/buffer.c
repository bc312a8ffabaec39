#include "base/buffer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/arena.h"

static bool make_room(struct buffer *buffer, size_t extra)
{
    size_t needed = buffer->size + extra + 1;

    if (buffer->failed)
        return false;
    if (needed <= buffer->capacity)
        return true;

    size_t capacity = needed < 128 ? 256 : needed * 2;
    char *data = realloc(buffer->data, capacity);
    if (!data) {
        buffer->failed = true;
        return false;
    }
    buffer->data = data;
    buffer->capacity = capacity;
    return true;
}

void buffer_add(struct buffer *buffer, struct span bytes)
{
    if (bytes.size == 0 || !make_room(buffer, bytes.size))
        return;
    memcpy(buffer->data + buffer->size, bytes.data, bytes.size);
    buffer->size += bytes.size;
    buffer->data[buffer->size] = '\0';
}

void buffer_add_text(struct buffer *buffer, const char *text)
{
    buffer_add(buffer, span_of(text));
}

void buffer_add_byte(struct buffer *buffer, char byte)
{
    buffer_add(buffer, (struct span){&byte, 1});
}

void buffer_format(struct buffer *buffer, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (length <= 0 || !make_room(buffer, (size_t)length))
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
