/* The benchmark's consoles: event streams, and when the last of them learnt of each call. */
#pragma once

#include <poll.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MOST_STREAMS = 1000, TOKEN_SIZE = 16 };

struct audience {
    size_t count;
    struct pollfd *sockets;
    char (*tails)[64]; /* of what each read last, in which a token may have begun */
    size_t *seen_by;   /* for each call */
    size_t calls;
    size_t calls_seen; /* by all */
};

/* `sockets` are connected to the API. It returns when each stream has begun. */
void audience_open(struct audience *audience, const char *api_token);

/* Reads the streams that are ready, and tells of each call that has now reached all of them. */
void audience_read(struct audience *audience, bool (*number_of)(const char *token, size_t *number),
                   void (*seen)(size_t number));
