/* What SIP itself has to say about a request, and the call that a MESSAGE becomes. */
#pragma once

#include "fields.h"
#include "queue.h"
#include "sip.h"

/* The first field that RFC 3261 requires and the request lacks, or NULL. */
const char *request_missing_field(const struct message *request);

/* Whether it requires an extension that we lack. If so, adds an Unsupported line to `headers`. */
bool request_asks_too_much(const struct sip *sip, const struct message *request,
                           struct queue *headers);

/*
 * A MESSAGE's faults of form become findings, so that its alert still reaches a person. `path` is
 * NULL for a saved request. Returns NULL if memory is short.
 */
psapd_call *request_to_call(const struct sip *sip, const struct message *request,
                            const struct via *via, const struct path *path);
