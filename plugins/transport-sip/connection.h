/*
 * One TCP or TLS connection. It frees itself when it has closed and no answer is owed on it.
 *
 * A peer that sends faster than calls are stored, or reads no answers, is simply not read from.
 */
#pragma once

#include "sip.h"

/* Takes over the descriptor. */
void connection_open(struct sip *sip, int descriptor, const union address *peer, bool with_tls);

/* Queues a response, while a request is being received or the connection is held. */
void connection_send(struct connection *connection, bytes response);
void connection_flush_soon(struct connection *connection); /* for what is no final answer */

/* A request that is answered later holds its connection until then. */
void connection_hold(struct connection *connection);
void connection_let_go(struct connection *connection);

/* Closes the connection that has been quiet longest and is owed nothing, if there is one. One in
 * the middle of a request goes last. */
bool connections_make_room(struct sip *sip);

/* Has each finish the request that it has begun to receive, and close. */
void connections_drain(struct sip *sip);

/* No answer may be owed. */
void connections_close_all(struct sip *sip);
