/* Bytes that are added at the end and taken from the front. A zeroed queue is empty. */
#pragma once

#include "common/bytes.h"

struct queue {
    char *memory;
    size_t start;
    size_t end;
    size_t capacity;
    bool failed; /* memory ran out, and something is missing */
};

void queue_add(struct queue *queue, bytes more);
void queue_format(struct queue *queue, const char *format, ...) PSAPD_PRINTF(2);
bytes queue_bytes(const struct queue *queue);

/* An emptied queue gives its memory back, so that an idle connection holds none. */
void queue_drop(struct queue *queue, size_t count);
void queue_release(struct queue *queue);
