/* identity-stir: the caller's signature in an Identity header (RFC 8224, 8225 and 9475). */
#include <stdlib.h>

#include "identity-stir/inquiry.h"

static const struct psapd_option options[] = {
    CA_FILE_OPTION,
    {.name = "freshness",
     .type = PSAPD_DURATION,
     .fallback = "60s",
     .minimum = 1000,
     .live = true,
     .help = "How far the time of a signature may be from the arrival of its call."},
    {.name = "cache_time",
     .type = PSAPD_DURATION,
     .fallback = "1h",
     .live = true,
     .help = "How long a fetched certificate is used before it is fetched again."},
    {.name = "carriers",
     .type = PSAPD_LIST,
     .live = true,
     .help = "Service provider codes whose certificates may sign for any telephone number."},
    {0},
};

static bool load_authorities(const struct psapd_host *host, psapd_plugin *self)
{
    struct stir *stir = host->state(self);
    X509_STORE *authorities = authorities_load(host, self);

    if (!authorities)
        return false;
    X509_STORE_free(stir->authorities);
    stir->authorities = authorities;
    return true;
}

static bool configure(const struct psapd_host *host, psapd_plugin *self)
{
    host->set_state(self, calloc(1, sizeof(struct stir)));
    return host->state(self) ? load_authorities(host, self) : host->fail(self, "out of memory");
}

static void release(const struct psapd_host *host, psapd_plugin *self)
{
    struct stir *stir = host->state(self);

    if (!stir)
        return;
    cache_clear(&stir->cache);
    X509_STORE_free(stir->authorities);
    free(stir);
}

static const struct psapd_identifier identifier = {
    .size = sizeof identifier, .check = inquiry_check, .prepare = inquiry_prepare};

PSAPD_PLUGIN(.name = "identity-stir",
             .summary = "Checks the caller's signature in an Identity header.", .options = options,
             .configure = configure, .reconfigure = load_authorities, .release = release,
             .identifier = &identifier);
