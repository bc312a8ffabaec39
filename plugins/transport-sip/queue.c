#include "queue.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static char *room_for(struct queue *queue, size_t count)
{
    bytes held = queue_bytes(queue);

    if (queue->memory && queue->end + count <= queue->capacity)
        return queue->memory + queue->end;

    size_t capacity = held.size * 2 + count + 512;
    char *memory = queue->failed ? NULL : malloc(capacity);
    if (!memory) {
        queue->failed = true;
        return NULL;
    }
    memcpy(memory, held.data, held.size);
    free(queue->memory);
    *queue = (struct queue){.memory = memory, .end = held.size, .capacity = capacity};
    return memory + held.size;
}

void queue_add(struct queue *queue, bytes more)
{
    char *place = more.size ? room_for(queue, more.size) : NULL;

    if (place) {
        memcpy(place, more.data, more.size);
        queue->end += more.size;
    }
}

void queue_format(struct queue *queue, const char *format, ...)
{
    va_list arguments;
    char *text;

    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);

    queue->failed |= length < 0;
    if (length >= 0) {
        queue_add(queue, (bytes){text, (size_t)length});
        free(text);
    }
}

bytes queue_bytes(const struct queue *queue)
{
    if (!queue->memory)
        return bytes_of("");
    return (bytes){queue->memory + queue->start, queue->end - queue->start};
}

void queue_drop(struct queue *queue, size_t count)
{
    queue->start += count;
    if (queue->start >= queue->end && !queue->failed)
        queue_release(queue);
}

void queue_release(struct queue *queue)
{
    free(queue->memory);
    *queue = (struct queue){0};
}
