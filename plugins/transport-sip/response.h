/*
 * Responses (RFC 3261 section 8.2.6), in two halves. The echo comes from the request and the
 * outcome from us, so a transaction need keep only the outcome: a retransmission brings the rest.
 */
#pragma once

#include "fields.h"
#include "queue.h"
#include "sip.h"

/* Adds the request's Via headers. A readable `top` is told where it was seen to come from. */
void response_add_vias(struct queue *echo, const struct message *request, const struct via *top,
                       const union address *peer);

/* Adds Via, From, To, Call-ID and CSeq. */
void response_echo(struct queue *echo, const struct message *request, const struct via *via,
                   const union address *peer, uint64_t tag);

/* Adds a status line; header lines may follow it. A NULL reason is the usual one. */
void response_status(struct queue *outcome, int status, const char *reason);

/* Joins the halves and sends them back along the path. */
void response_send(const struct path *path, bytes outcome, bytes echo);
