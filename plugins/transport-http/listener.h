/* The ports on which calls are taken. */
#pragma once

#include "transport-http/http.h"

/* False, having called the host's `fail`. */
bool listener_open(struct http *http, const char *endpoint, bool is_secure);

/* They take no more connections; and they end those that they have. */
void listeners_quiesce(struct http *http);
void listeners_close(struct http *http);
