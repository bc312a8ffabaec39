/* The one way to a URI that a sender supplied: through the plugins that fetch, and their policy. */
#pragma once

#include "host/host.h"

/* NULL if a plugin would try it; else why none will, valid until the next call into a plugin. */
const char *host_fetch_refusal(struct host *host, const char *uri);

/* `done` is called exactly once: possibly before this returns, at the latest in host_release(). */
void host_fetch(struct host *host, struct psapd_fetch request,
                void (*done)(void *context, const struct psapd_document *document), void *context);

/* For services.c. */
void service_fetched(psapd_plugin *self, void *token, const struct psapd_document *theirs);
