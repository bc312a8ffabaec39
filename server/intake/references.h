/* The documents that a decoded request names, before and after its checks. On the event loop. */
#pragma once

#include "host/host.h"

/* Adds the certificates that checks want, and refuses what policy will not fetch. */
void references_screen(struct host *host, struct call *first);

/* Gives every call of the request a finding for each document that it will have to do without. */
void references_report(struct call *first);
