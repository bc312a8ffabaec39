/* The few macros that every layer uses. */
#pragma once

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Has the compiler check the format that is argument number `format_at`. */
#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))
#define VPRINTF_LIKE(format_at) __attribute__((format(printf, format_at, 0)))

#define KIB ((size_t)1024)
#define MIB (KIB * KIB)
