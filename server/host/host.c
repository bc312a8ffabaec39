#include "host/host.h"

#include <dlfcn.h>

#include "base/clock.h"
#include "base/text.h"
#include "base/workers.h"
#include "host/handles.h"
#include "host/library.h"
#include "host/services.h"

bool plugin_report_failure(struct plugin *plugin, struct error *error)
{
    error_set(error, "%s: %s", plugin->name,
              *plugin->failure.text ? plugin->failure.text : "failed without a reason");
    *plugin->failure.text = '\0';
    return false;
}

void plugin_count_use(struct plugin *plugin, int64_t began, bool failed)
{
    plugin->counters.uses++;
    plugin->counters.failures += failed;
    plugin->counters.microseconds += clock_microseconds() - began;
}

static bool configure(struct plugin *plugin, const struct config *config, struct error *error)
{
    const struct config_section *section = config_section(config, plugin->name);

    if (!options_read(&plugin->options, plugin->descriptor.options, config, plugin->name, error))
        return false;
    plugin->written = plugin->options;
    plugin->configured = true;
    if (!plugin->descriptor.configure || plugin->descriptor.configure(&services, handle_of(plugin)))
        return true;
    plugin_report_failure(plugin, error);
    return section && section->line && error_prefix(error, "%s:%d: ", config->path, section->line);
}

struct plugin *host_find_plugin(const struct host *host, const char *name)
{
    for (size_t i = 0; i < host->plugins.count; i++) {
        if (text_equal(host->plugins.items[i]->name, name))
            return host->plugins.items[i];
    }
    return NULL;
}

static struct plugin *add_plugin(struct host *host, struct arena *arena, const char *name)
{
    struct plugin *plugin = arena_alloc(arena, sizeof *plugin);

    if (plugin)
        LIST_ADD(arena, &host->plugins, plugin);
    if (!plugin || arena_failed(arena))
        return NULL;
    plugin->host = host;
    plugin->name = name;
    return plugin;
}

bool host_load(struct host *host, struct arena *arena, const string_list *folders, const char *name,
               struct error *error)
{
    if (host_find_plugin(host, name))
        return error_set(error, "the plugin %s is listed twice; call the second %s:second", name,
                         name);

    struct plugin *plugin = add_plugin(host, arena, name);
    return plugin ? library_open(plugin, arena, folders, error) : error_no_memory(error);
}

bool host_load_file(struct host *host, struct arena *arena, const char *path, struct error *error)
{
    struct plugin *plugin = add_plugin(host, arena, path);

    if (!plugin)
        return error_no_memory(error);
    if (!library_open_file(plugin, arena, path, error))
        return false;
    plugin->name = plugin->descriptor.name;
    return true;
}

bool host_configure(struct host *host, const struct config *config, struct error *error)
{
    for (size_t i = 0; i < host->plugins.count; i++) {
        if (!configure(host->plugins.items[i], config, error))
            return false;
    }
    return true;
}

bool host_start(struct host *host, bool with_transports, struct error *error)
{
    host->workers = workers_start(2, 256);
    if (!host->workers)
        return error_set(error, "cannot start the plugins' threads");

    for (size_t i = 0; i < host->plugins.count; i++) {
        struct plugin *plugin = host->plugins.items[i];

        if (plugin->transport.answer && !with_transports)
            continue;
        if (plugin->descriptor.start && !plugin->descriptor.start(&services, handle_of(plugin)))
            return plugin_report_failure(plugin, error);
        plugin->started = true;
    }
    return true;
}

bool host_drain(struct host *host)
{
    bool drained = true;

    for (size_t i = 0; i < host->plugins.count; i++) {
        struct plugin *plugin = host->plugins.items[i];

        if (plugin->transport.drain && !plugin->transport.drain(&services, handle_of(plugin)))
            drained = false;
    }
    return drained;
}

static void release(struct plugin *plugin)
{
    plugin->fetcher = (struct psapd_fetcher){0};
    if (plugin->configured && plugin->descriptor.release)
        plugin->descriptor.release(&services, handle_of(plugin));
    plugin->configured = false;
    arena_free(plugin->overrides);
    plugin->overrides = NULL;
}

/* Workers and fetchers end first, since they owe callbacks to the other plugins. */
void host_release(struct host *host)
{
    host->is_stopping = true;
    workers_free(host->workers);
    host->workers = NULL;
    if (host->loop)
        loop_deliver(host->loop);
    for (size_t i = 0; i < host->plugins.count; i++) {
        if (host->plugins.items[i]->fetcher.fetch)
            release(host->plugins.items[i]);
    }
    while (host->plugins.count) {
        struct plugin *plugin = host->plugins.items[--host->plugins.count];

        release(plugin);
        if (plugin->library)
            dlclose(plugin->library);
    }
}

bool host_has_transport(const struct host *host)
{
    for (size_t i = 0; i < host->plugins.count; i++) {
        if (host->plugins.items[i]->transport.answer)
            return true;
    }
    return false;
}

struct call *host_read_saved(struct host *host, struct span saved)
{
    psapd_call *call = NULL;

    for (size_t i = 0; !call && i < host->plugins.count; i++) {
        struct plugin *plugin = host->plugins.items[i];

        if (plugin->transport.read_saved)
            call = plugin->transport.read_saved(&services, handle_of(plugin),
                                                (struct psapd_bytes){saved.data, saved.size});
    }
    return (struct call *)call;
}

bool host_trusts_peer(struct host *host, const struct call *call)
{
    for (size_t i = 0; i < host->plugins.count; i++) {
        struct plugin *plugin = host->plugins.items[i];

        if (plugin->identifier.trusts_peer &&
            plugin->identifier.trusts_peer(&services, handle_of(plugin), (const psapd_call *)call))
            return true;
    }
    return false;
}

void host_prepare_checks(struct host *host, struct call *call)
{
    for (size_t i = 0; i < host->plugins.count; i++) {
        struct plugin *plugin = host->plugins.items[i];

        if (plugin->identifier.prepare && !call_has_check_by(call, plugin->name))
            plugin->identifier.prepare(&services, handle_of(plugin), (psapd_call *)call);
    }
}

bool plugin_checks_at(const struct plugin *plugin, enum stage stage)
{
    return stage == STAGE_IDENTIFY ? plugin->identifier.check : plugin->validator.check;
}

enum psapd_verdict plugin_check(struct plugin *plugin, enum stage stage, struct call *call)
{
    call_drop_view(call);
    if (stage == STAGE_IDENTIFY)
        return plugin->identifier.check(&services, handle_of(plugin), (psapd_call *)call);
    return plugin->validator.check(&services, handle_of(plugin), (psapd_call *)call);
}

void plugin_answer(struct plugin *transport, void *token, const struct psapd_answer *answer)
{
    transport->transport.answer(&services, handle_of(transport), token, answer);
}
