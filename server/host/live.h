/* Changing a plugin while it runs. On the event loop. */
#pragma once

#include "host/host.h"

/* Gives it the file's options with these overrides. On failure nothing has changed. */
bool plugin_override(struct plugin *plugin, const pair_list *overrides, struct error *error);

/* The same with the stored overrides of each plugin, in their order. A failure is logged. */
void host_follow_overrides(struct host *host, const pair_list *overrides);

/* Has each plugin read its files again. One that cannot is logged, and goes on as it was. */
void host_reload(struct host *host);

/* A second instance with other overrides, configured but not started. It must be ended. */
bool plugin_begin_trial(struct plugin *trial, const struct plugin *model,
                        const pair_list *overrides, struct error *error);
void plugin_end_trial(struct plugin *trial);
