/* A connection's time for its next request. libmicrohttpd's own time-out lets a trickle go on. */
#pragma once

#include "transport-http/http.h"

/* `state` is the connection's own, which this fills and frees. */
void deadline_begin(const struct http *http, struct MHD_Connection *connection, void **state);
void deadline_end(const struct http *http, void *state);

/* Starts it anew, or lifts it while the host has the request. */
void deadline_set(const struct http *http, struct MHD_Connection *connection, bool runs);
