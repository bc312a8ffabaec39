#include "host/live.h"

#include "base/log.h"
#include "host/handles.h"
#include "host/services.h"

static bool reconfigure(struct plugin *plugin, struct error *error)
{
    return !plugin->descriptor.reconfigure ||
           plugin->descriptor.reconfigure(&services, handle_of(plugin)) ||
           plugin_report_failure(plugin, error);
}

bool plugin_override(struct plugin *plugin, const pair_list *overrides, struct error *error)
{
    const struct options before = plugin->options;
    struct arena *arena = arena_new();

    if (!arena)
        return error_no_memory(error);
    plugin->options = plugin->written;
    if (!options_override(&plugin->options, arena, overrides, error) ||
        !reconfigure(plugin, error)) {
        plugin->options = before;
        arena_free(arena);
        return false;
    }
    arena_free(plugin->overrides);
    plugin->overrides = arena;
    return true;
}

/* Options that do not fit their plugin here must not keep the centre from working. */
void host_follow_overrides(struct host *host, const pair_list *overrides)
{
    struct error error;

    for (size_t i = 0; i < host->plugins.count; i++) {
        struct plugin *plugin = host->plugins.items[i];

        if ((overrides[i].count || plugin->overrides) &&
            !plugin_override(plugin, &overrides[i], &error))
            log_error("%s keeps its options, since those set through the API cannot be used: %s",
                      plugin->name, error.text);
    }
}

void host_reload(struct host *host)
{
    struct error error;

    for (size_t i = 0; i < host->plugins.count; i++) {
        if (!reconfigure(host->plugins.items[i], &error))
            log_error("%s. It goes on as it was.", error.text);
    }
}

bool plugin_begin_trial(struct plugin *trial, const struct plugin *model,
                        const pair_list *overrides, struct error *error)
{
    *trial = (struct plugin){
        .host = model->host,
        .name = model->name,
        .descriptor = model->descriptor,
        .validator = model->validator,
        .options = model->written,
        .overrides = arena_new(),
    };
    if (!trial->overrides)
        return error_no_memory(error);
    if (!options_override(&trial->options, trial->overrides, overrides, error))
        return false;
    trial->configured = true;
    return !trial->descriptor.configure ||
           trial->descriptor.configure(&services, handle_of(trial)) ||
           plugin_report_failure(trial, error);
}

void plugin_end_trial(struct plugin *trial)
{
    if (trial->configured && trial->descriptor.release)
        trial->descriptor.release(&services, handle_of(trial));
    arena_free(trial->overrides);
    *trial = (struct plugin){0};
}
