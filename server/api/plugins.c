/* /plugins: the instances that are loaded, with their options and counters. */
#include "api/context.h"
#include "api/handlers.h"
#include "api/overrides.h"
#include "base/json.h"
#include "base/text.h"
#include "host/live.h"
#include "store/audit.h"
#include "store/settings.h"

static const char *const type_names[] = {
    [PSAPD_TEXT] = "text",         [PSAPD_BOOLEAN] = "boolean",     [PSAPD_INTEGER] = "integer",
    [PSAPD_DURATION] = "duration", [PSAPD_CHOICE] = "choice",       [PSAPD_PATH] = "path",
    [PSAPD_LIST] = "list",         [PSAPD_ENDPOINTS] = "endpoints", [PSAPD_NETWORKS] = "networks",
    [PSAPD_JSON] = "json",
};

/* A plugin's own texts need not be UTF-8. */
static json_t *json_repaired(struct arena *arena, const char *text)
{
    return json_text(text_keep(arena, span_of(text)));
}

static json_t *option_json(struct arena *arena, const struct option_value *value)
{
    const struct psapd_option *declared = value->declared;
    bool has_type = (size_t)declared->type < COUNT_OF(type_names);
    json_t *choices = json_array();

    for (size_t i = 0; declared->choices && declared->choices[i]; i++)
        choices = json_append(choices, json_repaired(arena, declared->choices[i]));

    const struct member members[] = {
        {"value", json_repaired(arena, declared->secret ? NULL : value->text)},
        {"is_set", json_boolean(value->text)},
        {"source", json_text(value->is_overridden ? "api"
                             : value->line        ? "file"
                                                  : "default")},
        {"type", json_text(type_names[has_type ? declared->type : PSAPD_TEXT])},
        {"default", json_repaired(arena, declared->secret ? NULL : declared->fallback)},
        {"choices", choices},
        {"help", json_repaired(arena, declared->help)},
        {"live", json_boolean(declared->live)},
        {"secret", json_boolean(declared->secret)},
    };
    return JSON_OBJECT_OF(members);
}

static json_t *kinds_json(const struct plugin *plugin)
{
    const struct {
        const char *name;
        bool is_implemented;
    } kinds[] = {
        {"transport", plugin->transport.answer}, {"fetch", plugin->fetcher.fetch},
        {"identity", plugin->identifier.check},  {"validate", plugin->validator.check},
        {"route", plugin->router.route},         {"notify", plugin->notifier.notify},
    };
    json_t *array = json_array();

    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (kinds[i].is_implemented)
            array = json_append(array, json_text(kinds[i].name));
    }
    return array;
}

static json_t *counters_json(const struct plugin_counters *counters)
{
    const struct member members[] = {
        {"uses", json_integer(counters->uses)},
        {"failures", json_integer(counters->failures)},
        {"refusals", json_integer(counters->refusals)},
        {"time_s", json_measure((double)counters->microseconds / 1e6)},
    };
    return JSON_OBJECT_OF(members);
}

static json_t *plugin_json(struct arena *arena, const struct plugin *plugin)
{
    json_t *options = json_object();

    for (size_t i = 0; i < plugin->options.values.count; i++) {
        const struct option_value *value = &plugin->options.values.items[i];

        options = json_put(options, value->declared->name, option_json(arena, value));
    }

    const struct member members[] = {
        {"name", json_text(plugin->name)},
        {"summary", json_repaired(arena, plugin->descriptor.summary)},
        {"kinds", kinds_json(plugin)},
        {"allows_dry_run", json_boolean(plugin->validator.allows_dry_run)},
        {"options", options},
        {"counters", counters_json(&plugin->counters)},
    };
    return JSON_OBJECT_OF(members);
}

/* On the event loop. */
static void list_all(void *context)
{
    struct exchange *exchange = context;
    const struct host *host = exchange->api->setup.host;
    json_t *items = json_array();

    for (size_t i = 0; i < host->plugins.count; i++)
        items = json_append(items, plugin_json(exchange->arena, host->plugins.items[i]));
    respond_json(exchange, 200, json_pack("{s:o, s:n}", "items", items, "next"));
}

void plugins_list(struct exchange *exchange)
{
    visit_loop(exchange, list_all, exchange);
}

/* On the event loop. */
static void show_one(void *context)
{
    struct exchange *exchange = context;
    const struct plugin *plugin = plugin_from_path(exchange);

    if (plugin)
        respond_json(exchange, 200, plugin_json(exchange->arena, plugin));
}

void plugins_get(struct exchange *exchange)
{
    visit_loop(exchange, show_one, exchange);
}

struct edit {
    struct exchange *exchange;
    struct plugin *plugin;
    struct overrides overrides;
};

/* On the event loop. */
static void apply(void *context)
{
    struct edit *edit = context;
    struct error error;

    if (plugin_override(edit->plugin, &edit->overrides.wanted, &error))
        show_one(edit->exchange);
    else
        respond_problem(edit->exchange, 422, "Nothing was changed: %s.", error.text);
}

/* On the event loop. */
static void take_back(void *context)
{
    struct edit *edit = context;
    struct error error;

    if (!plugin_override(edit->plugin, &edit->overrides.stored, &error))
        plugin_override(edit->plugin, &(pair_list){0}, &error);
}

static const char *describe(struct arena *arena, const struct plugin *plugin, struct pair change)
{
    bool is_secret = false;

    for (const struct psapd_option *each = plugin->descriptor.options; each->name; each++)
        is_secret |= each->secret && text_equal(each->name, change.name);
    if (!change.value)
        return arena_format(arena, "%s is as in the file", change.name);
    return arena_format(arena, "%s = %s", change.name, is_secret ? "(secret)" : change.value);
}

static void store_changes(struct txn *txn, void *context)
{
    const struct edit *edit = context;
    const pair_list *changes = &edit->overrides.changes;
    const pair_list *stored = &edit->overrides.stored;
    const pair_list *wanted = &edit->overrides.wanted;

    for (size_t i = 0; i < stored->count; i++)
        store_save_setting(txn, edit->plugin->name, (struct pair){stored->items[i].name, NULL});
    for (size_t i = 0; i < wanted->count; i++)
        store_save_setting(txn, edit->plugin->name, wanted->items[i]);
    for (size_t i = 0; i < changes->count; i++)
        store_audit(txn, edit->exchange->credential.user.name, "plugin.option", edit->plugin->name,
                    describe(txn_arena(txn), edit->plugin, changes->items[i]));
}

/* Only the plugin can say whether its options are sound, so it has them before the store does. */
void plugins_change(struct exchange *exchange)
{
    struct edit edit = {.exchange = exchange, .plugin = plugin_from_path(exchange)};

    if (!edit.plugin || !overrides_read(exchange, edit.plugin, &edit.overrides) ||
        !visit_loop(exchange, apply, &edit) || exchange->status != 200)
        return;
    if (!store_write(exchange->api->setup.store, store_changes, &edit)) {
        visit_loop(exchange, take_back, &edit);
        respond_unavailable(exchange);
    }
}
