#include "base/arena.h"

#include <stdalign.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Under AddressSanitizer every allocation gets a block to itself, so that overruns are seen. */
#ifdef WITH_ADDRESS_SANITIZER
#define BLOCK_SIZE ((size_t)0)
#else
#define BLOCK_SIZE (16 * KIB)
#endif

struct block {
    struct block *next;
    alignas(max_align_t) char bytes[];
};

struct arena {
    struct block *blocks;
    char *next;
    size_t left;
    size_t size;
    bool failed;
};

struct arena *arena_new(void)
{
    return calloc(1, sizeof(struct arena));
}

void arena_free(struct arena *arena)
{
    if (!arena)
        return;
    while (arena->blocks) {
        struct block *block = arena->blocks;

        arena->blocks = block->next;
        free(block);
    }
    free(arena);
}

bool arena_failed(const struct arena *arena)
{
    return arena->failed;
}

size_t arena_size(const struct arena *arena)
{
    return arena->size;
}

void arena_fail(struct arena *arena)
{
    arena->failed = true;
}

static char *add_block(struct arena *arena, size_t size)
{
    struct block *block = size < SIZE_MAX / 2 ? malloc(sizeof *block + size) : NULL;

    if (!block) {
        arena->failed = true;
        return NULL;
    }
    block->next = arena->blocks;
    arena->blocks = block;
    return block->bytes;
}

static char *reserve(struct arena *arena, size_t size)
{
    arena->size += size;
    if (size == 0 || size > BLOCK_SIZE / 4)
        return add_block(arena, size);

    size = (size + alignof(max_align_t) - 1) & ~(alignof(max_align_t) - 1);
    if (size > arena->left) {
        char *fresh = add_block(arena, BLOCK_SIZE);

        if (!fresh)
            return NULL;
        arena->next = fresh;
        arena->left = BLOCK_SIZE;
    }
    char *place = arena->next;
    arena->next += size;
    arena->left -= size;
    return place;
}

void *arena_alloc(struct arena *arena, size_t size)
{
    char *place = reserve(arena, size);

    return place ? memset(place, 0, size) : NULL;
}

struct span arena_copy_bytes(struct arena *arena, struct span bytes)
{
    char *copy = bytes.size ? reserve(arena, bytes.size + 1) : NULL;

    if (!copy)
        return span_of("");
    memcpy(copy, bytes.data, bytes.size);
    copy[bytes.size] = '\0';
    return (struct span){copy, bytes.size};
}

const char *arena_copy(struct arena *arena, struct span text)
{
    return arena_copy_bytes(arena, text).data;
}

const char *arena_vformat(struct arena *arena, const char *format, va_list arguments)
{
    char guess[256];
    va_list measured;

    va_copy(measured, arguments);
    int length = vsnprintf(guess, sizeof guess, format, measured);
    va_end(measured);
    if (length < (int)sizeof guess)
        return arena_copy(arena, (struct span){guess, length > 0 ? (size_t)length : 0});

    char *text = reserve(arena, (size_t)length + 1);
    if (!text)
        return "";
    vsnprintf(text, (size_t)length + 1, format, arguments);
    return text;
}

const char *arena_format(struct arena *arena, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    const char *text = arena_vformat(arena, format, arguments);
    va_end(arguments);
    return text;
}

void *arena_grow(struct arena *arena, void *items, size_t *capacity, size_t item_size)
{
    size_t larger = *capacity ? *capacity * 2 : 2;
    char *place = reserve(arena, larger * item_size);

    if (!place)
        return items;
    if (*capacity)
        memcpy(place, items, *capacity * item_size);
    *capacity = larger;
    return place;
}
