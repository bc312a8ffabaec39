/* Writes a findService request (RFC 5222 section 8.3). */
#pragma once

#include "common/bytes.h"

#define LOST_NAMESPACE "urn:ietf:params:xml:ns:lost1"

/* The caller frees it. NULL if memory is short. */
char *request_write(const struct psapd_place *place);
