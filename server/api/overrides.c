#include "api/overrides.h"

#include "api/context.h"
#include "base/json.h"
#include "base/text.h"
#include "store/settings.h"

struct plugin *plugin_from_path(struct exchange *exchange)
{
    struct plugin *plugin = host_find_plugin(exchange->api->setup.host, exchange->variables[0]);

    if (!plugin)
        respond_problem(exchange, 404, "No plugin of that name is loaded.");
    return plugin;
}

static const struct psapd_option *declared_as(const struct plugin *plugin, const char *name)
{
    for (const struct psapd_option *each = plugin->descriptor.options; each && each->name; each++) {
        if (text_equal(each->name, name))
            return each;
    }
    return NULL;
}

static bool read_changes(struct exchange *exchange, const struct plugin *plugin, pair_list *changes)
{
    json_t *options = json_object_get(exchange->input, "options");
    const char *name;
    json_t *value;

    if (!json_is_object(options))
        return respond_problem(exchange, 422, "\"options\" must be an object of names and values.");
    json_object_foreach (options, name, value) {
        const struct psapd_option *declared = declared_as(plugin, name);
        struct pair change = {name, json_string_value(value)};

        if (declared && declared->type == PSAPD_JSON &&
            (json_is_array(value) || json_is_object(value)))
            change.value = json_finish(exchange->arena, json_incref(value)).data;
        if (!change.value && !json_is_null(value))
            return respond_problem(exchange, 422,
                                   "\"%.100s\" must be text, as in the file, or null.", name);
        LIST_ADD(exchange->arena, changes, change);
    }
    return true;
}

/* One that was stored for an option that the plugin no longer has must not block every change. */
static void combine(struct exchange *exchange, const struct plugin *plugin,
                    struct overrides *overrides)
{
    json_t *changed = json_object_get(exchange->input, "options");

    for (size_t i = 0; i < overrides->stored.count; i++) {
        struct pair stored = overrides->stored.items[i];
        const struct psapd_option *declared = declared_as(plugin, stored.name);

        if (declared && declared->live && !json_object_get(changed, stored.name))
            LIST_ADD(exchange->arena, &overrides->wanted, stored);
    }
    for (size_t i = 0; i < overrides->changes.count; i++)
        LIST_ADD(exchange->arena, &overrides->wanted, overrides->changes.items[i]);
}

bool overrides_read(struct exchange *exchange, const struct plugin *plugin,
                    struct overrides *overrides)
{
    struct store *store = exchange->api->setup.store;

    *overrides = (struct overrides){0};
    if (!read_changes(exchange, plugin, &overrides->changes))
        return false;

    struct txn *txn = store_read_begin(store);
    if (txn)
        overrides->stored = store_read_settings(txn, exchange->arena, plugin->name);
    if (!txn || !store_read_end(store, txn))
        return respond_unavailable(exchange);
    combine(exchange, plugin, overrides);
    return !arena_failed(exchange->arena);
}
