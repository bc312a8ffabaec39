/* The Identity headers of one call: read on the event loop, and verified on a worker. */
#pragma once

#include "common/certificates.h"
#include "identity-stir/cache.h"

/* The plugin's state. */
struct stir {
    X509_STORE *authorities;
    struct cache cache;
};

/* The identifier's `prepare` and `check`. */
void inquiry_prepare(const struct psapd_host *host, psapd_plugin *self, psapd_call *call);
enum psapd_verdict inquiry_check(const struct psapd_host *host, psapd_plugin *self,
                                 psapd_call *call);
