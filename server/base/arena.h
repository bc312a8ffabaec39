/*
 * Memory that is released all at once. An arena belongs to one thread at a time.
 *
 * Running out of memory is sticky: strings come back empty, lists stop growing, and
 * arena_failed() says so. A reader can therefore run to its end and be checked once.
 */
#pragma once

#include <stdarg.h>

#include "base/macros.h"
#include "base/span.h"

struct arena;

struct arena *arena_new(void);
void arena_free(struct arena *arena);
bool arena_failed(const struct arena *arena);
size_t arena_size(const struct arena *arena); /* of all that it was asked for */

/* Records that memory ran out elsewhere, in work whose result belongs in this arena. */
void arena_fail(struct arena *arena);

/* Zeroed and aligned for any type, or NULL. */
void *arena_alloc(struct arena *arena, size_t size);

/* These end in NUL and never return NULL. */
struct span arena_copy_bytes(struct arena *arena, struct span bytes);
const char *arena_copy(struct arena *arena, struct span text);
const char *arena_format(struct arena *arena, const char *format, ...) PRINTF_LIKE(2);
const char *arena_vformat(struct arena *arena, const char *format, va_list arguments)
    VPRINTF_LIKE(2);

/* A growing array in an arena. A zeroed one is empty. */
#define LIST_OF(type)                                                                              \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count;                                                                              \
        size_t capacity;                                                                           \
    }

/* NOLINTBEGIN(bugprone-sizeof-expression): the items may well be pointers */
#define LIST_ADD(arena, list, item)                                                                \
    do {                                                                                           \
        if ((list)->count == (list)->capacity)                                                     \
            (list)->items =                                                                        \
                arena_grow(arena, (list)->items, &(list)->capacity, sizeof *(list)->items);        \
        if ((list)->count < (list)->capacity)                                                      \
            (list)->items[(list)->count++] = (item);                                               \
    } while (0)
/* NOLINTEND(bugprone-sizeof-expression) */

/* Makes the next LIST_ADD move the items, so that a copy of a list can grow on its own. */
#define LIST_DETACH(list) ((list)->capacity = (list)->count)

typedef LIST_OF(const char *) string_list;

/* For LIST_ADD: returns the items in a larger place, or where they were if there is none. */
void *arena_grow(struct arena *arena, void *items, size_t *capacity, size_t item_size);
