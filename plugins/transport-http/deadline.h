/*
 * A connection's time for its next request. libmicrohttpd's own time-out lets a trickle go on. When
 * a port is full, each new connection ends the one that is nearest to its deadline.
 */
#pragma once

#include "transport-http/http.h"

/* `state` is the connection's own, which this fills and frees. */
void deadline_begin(struct listener *listener, struct MHD_Connection *connection, void **state);
void deadline_end(const struct http *http, void *state);

/* Starts it anew, or lifts it while the host has the request. */
void deadline_set(const struct http *http, struct MHD_Connection *connection, bool runs);
