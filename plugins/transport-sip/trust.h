/* TLS as a client: whom we believe, and what we show. */
#pragma once

#include "wire.h"

/* Reads the files again. False, having called the host's `fail`, if one cannot be used. */
bool trust_load(struct sip *sip);

/* Begins a handshake that fails unless the server is `name`, which must outlast the wire. */
bool trust_connect(struct sip *sip, struct wire *wire, const char *name);

/* Why the server's certificate was not believed, or NULL. */
const char *trust_objection(const struct wire *wire);
