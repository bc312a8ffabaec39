/*
 * The HTTP connections. When they reach their share of the process's descriptors, each new one ends
 * the one that has gone longest without a request being served. On libmicrohttpd's thread.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <sys/queue.h>

enum { CROWD_LIMIT = 8192 };

struct guest;

struct crowd {
    TAILQ_HEAD(, guest) idle;
    size_t count;
};

void crowd_init(struct crowd *crowd);

/* The others take the NULL that this gives when memory is short. Leave before the socket closes. */
struct guest *crowd_enter(struct crowd *crowd, int socket);
void crowd_leave(struct crowd *crowd, struct guest *guest);

/* One that is being served, as an event stream is, stays. */
void crowd_mark(struct crowd *crowd, struct guest *guest, bool is_served);
