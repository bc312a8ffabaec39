/*
 * Which server of the URI a node works with. Its writer chooses, and its other connections follow.
 * So none of them reads from a former primary that has come back, or waits for one that has gone.
 *
 * Any thread may use a seat.
 */
#pragma once

#include <libpq-fe.h>
#include <stdbool.h>

struct seat;

/* The URI must outlive it. NULL if memory is short. */
struct seat *seat_new(const char *uri);
void seat_free(struct seat *seat);

/* Connects to the same server as before, or else to any that takes writes. The result may be bad.
 */
PGconn *seat_take(struct seat *seat, unsigned *term);

/* Connects to the server that was taken. NULL while there is none. */
PGconn *seat_join(struct seat *seat, unsigned *term);

/* A term ends when its server is given up. */
bool seat_is_in_term(const struct seat *seat, unsigned term);
