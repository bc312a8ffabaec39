/* cmocka with what it needs before it, and an arena for each test. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/arena.h"

static inline int give_arena(void **state)
{
    *state = arena_new();
    return *state ? 0 : -1;
}

static inline int take_arena(void **state)
{
    arena_free(*state);
    return 0;
}

/* The test's `*state` is its arena. */
#define TEST(function) cmocka_unit_test_setup_teardown(function, give_arena, take_arena)
