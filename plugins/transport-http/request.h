/* An HTTP request as a call. Its raw form is the head, written out again, and the exact body. */
#pragma once

#include <stdio.h>

#include "transport-http/http.h"

/* Without the values of fields that hold secrets, since call takers can read a raw call. */
void request_write_head(FILE *raw, struct MHD_Connection *connection, const char *path);

/* `connection` is NULL for a saved request. NULL if `raw` is no POST, or memory is short. */
psapd_call *request_to_call(const struct http *http, bytes raw, struct MHD_Connection *connection);
