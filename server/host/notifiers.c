#include "host/notifiers.h"

#include "base/clock.h"
#include "host/handles.h"
#include "host/services.h"

string_list host_notifiers(const struct host *host, struct arena *arena)
{
    string_list names = {0};

    for (size_t i = 0; i < host->plugins.count; i++) {
        if (host->plugins.items[i]->notifier.notify)
            LIST_ADD(arena, &names, host->plugins.items[i]->name);
    }
    return names;
}

void plugin_notify(struct plugin *plugin, struct psapd_notice notice,
                   struct notification *notification)
{
    notice.size = sizeof notice;
    notification->began = clock_microseconds();
    plugin->notifier.notify(&services, handle_of(plugin), &notice, notification);
}

void service_notified(psapd_plugin *self, void *token, const char *failure)
{
    const struct notification *notification = token;

    plugin_count_use(plugin_of(self), notification->began, failure != NULL);
    notification->done(notification->context, failure);
}
