/* Moves requests and responses between libmicrohttpd and exchanges. For api.c alone. */
#pragma once

#include "api/context.h"

bool http_listen(struct api *api, const char *endpoint, struct error *error);

/* No connection may be suspended. */
void http_stop(struct api *api);
