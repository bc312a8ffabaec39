/* Which calls or incidents a request means. As in input.h, false means that it has been answered.
 */
#pragma once

#include "api/exchange.h"
#include "store/calls.h"

bool call_filter_read(struct exchange *exchange, struct call_filter *filter);
bool incident_filter_read(struct exchange *exchange, struct incident_filter *filter);

/* The incident that the path's first variable names. */
bool incident_from_path(struct exchange *exchange, struct incident *incident);

/* The call that the path names, or a 404. */
bool call_from_path(struct exchange *exchange, struct call_summary *call);
