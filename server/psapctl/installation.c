#include "psapctl/installation.h"

#include <errno.h>
#include <unistd.h>

#include "base/config.h"
#include "base/file.h"
#include "base/text.h"

static const char *value_in(const struct config *config, const char *section_name, const char *key)
{
    const struct config_section *section = config_section(config, section_name);

    for (size_t i = 0; section && i < section->entries.count; i++) {
        if (text_equal(section->entries.items[i].key, key) && *section->entries.items[i].value)
            return section->entries.items[i].value;
    }
    return NULL;
}

bool installation_read(struct installation *installation, struct arena *arena, const char *path,
                       struct error *error)
{
    struct config config = config_empty(arena);

    if (!path && (access(CONFIG_FILE, F_OK) == 0 || errno == EACCES))
        path = CONFIG_FILE;
    if (path && !config_read(&config, arena, path, error))
        return false;

    const char *folder = value_in(&config, "server", "data_dir");
    const char *certificate = value_in(&config, "http", "tls_cert");
    struct span endpoints = span_of(value_in(&config, "http", "listen"));
    struct span endpoint =
        endpoints.size ? span_trim(span_take_until(&endpoints, ',')) : span_of("127.0.0.1:8080");
    const char *loopback = span_take_prefix(&endpoint, "0.0.0.0") ? "127.0.0.1"
                           : span_take_prefix(&endpoint, "[::]")  ? "[::1]"
                                                                  : "";

    *installation = (struct installation){
        .data_folder = folder ? path_beside(arena, config.path, folder) : DATA_DIR,
        .database = value_in(&config, "server", "database"),
        .url = arena_format(arena, "%s://%s%.*s", certificate ? "https" : "http", loopback,
                            SPAN_ARGS(endpoint)),
        .certificate = certificate ? path_beside(arena, config.path, certificate) : NULL,
    };
    return true;
}
