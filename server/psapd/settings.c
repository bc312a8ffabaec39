#include "psapd/settings.h"

#include <unistd.h>

#include "api/api.h"
#include "base/file.h"

static const struct psapd_option server_options[] = {
    {.name = "data_dir",
     .type = PSAPD_PATH,
     .fallback = DATA_DIR,
     .help = "The folder of the database and admin.token. It is created if it is missing."},
    {.name = "database",
     .secret = true,
     .help = "A postgresql:// URI, which several nodes may share. Without it, SQLite in data_dir."},
    {.name = "domain", .fallback = "localhost", .help = "The centre's domain name."},
    {.name = "role",
     .type = PSAPD_CHOICE,
     .choices = server_role_names,
     .fallback = "psap",
     .help = "The part that this server plays in RFC 8876's figures."},
    {.name = "plugins",
     .type = PSAPD_LIST,
     .fallback = "transport-sip, validate-cap",
     .help = "The plugins to load. Checks run in this order."},
    {.name = "outbox_alarm",
     .type = PSAPD_DURATION,
     .fallback = "60s",
     .help = "How long a notice may wait in the outbox before the console shows an alarm."},
    {.name = "plugin_path",
     .type = PSAPD_LIST,
     .help = "Folders to search for plugins, before that of the bundled ones."},
    {0},
};

static bool check_sections(const struct settings *settings, struct error *error)
{
    const string_list *plugins = option_items(&settings->server, "plugins");
    struct arena *arena = settings->config.arena;
    string_list known = {0};

    LIST_ADD(arena, &known, "server");
    LIST_ADD(arena, &known, "http");
    LIST_ADD(arena, &known, "intake");
    LIST_ADD(arena, &known, "map");
    LIST_ADD(arena, &known, "routing");
    for (size_t i = 0; i < plugins->count; i++)
        LIST_ADD(arena, &known, plugins->items[i]);
    return config_check_sections(&settings->config, &known, error);
}

static string_list plugin_folders(const struct settings *settings)
{
    const struct config *config = &settings->config;
    const string_list *own = option_items(&settings->server, "plugin_path");
    string_list folders = {0};

    for (size_t i = 0; i < own->count; i++)
        LIST_ADD(config->arena, &folders, path_beside(config->arena, config->path, own->items[i]));
    LIST_ADD(config->arena, &folders, PLUGIN_DIR);
    return folders;
}

static bool open_plugins(const struct settings *settings, struct host *host, struct error *error)
{
    const string_list *plugins = option_items(&settings->server, "plugins");
    string_list folders = plugin_folders(settings);

    for (size_t i = 0; i < plugins->count; i++) {
        if (!host_load(host, settings->config.arena, &folders, plugins->items[i], error))
            return option_unusable(&settings->server, "plugins", error);
    }
    if (host_has_transport(host))
        return true;
    error_set(error, "has no transport, so no call could arrive; add transport-sip");
    return option_blame(&settings->server, "plugins", error);
}

static bool check_data_folder(const struct settings *settings, struct error *error)
{
    if (option_text(&settings->server, "data_dir"))
        return true;
    error_set(error, "must name a folder");
    return option_blame(&settings->server, "data_dir", error);
}

static bool check_database(const struct settings *settings, struct error *error)
{
    const char *uri = option_text(&settings->server, "database");

    return !uri || store_check_uri(uri, error) ||
           option_blame(&settings->server, "database", error);
}

bool settings_read(struct settings *settings, struct arena *arena, const char *path,
                   struct host *host, struct error *error)
{
    struct config *config = &settings->config;

    *config = config_empty(arena);
    if (!path && access(CONFIG_FILE, F_OK) == 0)
        path = CONFIG_FILE;
    if (path && !config_read(config, arena, path, error))
        return false;

    return options_read(&settings->server, server_options, config, "server", error) &&
           open_plugins(settings, host, error) && check_sections(settings, error) &&
           check_data_folder(settings, error) && check_database(settings, error) &&
           options_read(&settings->http, http_options, config, "http", error) &&
           options_read(&settings->intake, intake_options, config, "intake", error) &&
           options_read(&settings->map, map_options, config, "map", error) &&
           options_read(&settings->routing, routing_options, config, "routing", error) &&
           host_configure(host, config, error);
}
