/*
 * The event streams (server-sent events). The store is their only source, so a stream that is
 * live, one that resumes and one that has fallen behind are all served in the same way.
 *
 * A stream that has sent all it has suspends its connection and goes to the pump thread, which
 * refills and resumes it when there are events, or a heartbeat is due. It thus belongs either to
 * libmicrohttpd's thread or to the pump, and one that is not being read costs the pump nothing.
 */
#pragma once

#include <microhttpd.h>

#include "api/exchange.h"

struct streams;

struct streams *streams_start(struct api *api);

/* A response for an exchange that events_get() accepted. */
struct MHD_Response *streams_open(struct streams *streams, struct MHD_Connection *connection,
                                  const struct exchange *exchange);

/* Ends every stream. Free them only after libmicrohttpd has stopped. */
void streams_stop(struct streams *streams);
void streams_free(struct streams *streams);
