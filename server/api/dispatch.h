/* What stands between a route and its handler: who is asking, whether they may, and the body. */
#pragma once

#include "api/exchange.h"

#define SESSION_COOKIE "psapd_session"

/* Runs on a worker, and leaves a response in the exchange. */
void dispatch(struct exchange *exchange);
