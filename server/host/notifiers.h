/* The way to the plugins that tell others of incidents. */
#pragma once

#include "host/host.h"

/* The names of their instances. */
string_list host_notifiers(const struct host *host, struct arena *arena);

/* Its sender owns it until `done`, whose `failure` is NULL if the notice was delivered. */
struct notification {
    void (*done)(void *context, const char *failure);
    void *context;
    int64_t began;
};

/* `done` is called exactly once: possibly before this returns, at the latest in host_release(). */
void plugin_notify(struct plugin *plugin, struct psapd_notice notice,
                   struct notification *notification);

/* For services.c. */
void service_notified(psapd_plugin *self, void *token, const char *failure);
