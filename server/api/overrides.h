/* The plugin that a path names, and the options that a request gives it. */
#pragma once

#include "api/exchange.h"
#include "host/host.h"

/* Or NULL, having answered 404. The list of plugins never changes, so any thread may ask. */
struct plugin *plugin_from_path(struct exchange *exchange);

struct overrides {
    pair_list changes; /* a NULL value goes back to the file's */
    pair_list stored;
    pair_list wanted; /* the stored ones with the changes */
};

/* From the body's "options" and the store. False means that the request has been answered. */
bool overrides_read(struct exchange *exchange, const struct plugin *plugin,
                    struct overrides *overrides);
