#include "api/assets.h"

#include "api/handlers.h"
#include "base/file.h"
#include "base/text.h"

/* Leaflet blanks a tile that it no longer needs with a data: URL. A tile server is added last. */
#define POLICY                                                                                     \
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "                \
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "                                \
    "img-src 'self' data: " OPENSTREETMAP_ORIGIN " "

static const struct {
    const char *name;
    const char *type;
} files[] = {
    {"index.html", "text/html; charset=utf-8"},
    {"console.js", "text/javascript; charset=utf-8"},
    {"relay.js", "text/javascript; charset=utf-8"},
    {"console.css", "text/css; charset=utf-8"},
    {"icon.svg", "image/svg+xml"},
    {"openapi.json", "application/json"},
};

struct assets {
    struct span contents[COUNT_OF(files)];
};

struct assets *assets_load(struct arena *arena, const char *folder, struct error *error)
{
    struct assets *assets = arena_alloc(arena, sizeof *assets);

    if (!assets)
        error_no_memory(error);
    for (size_t i = 0; assets && i < COUNT_OF(files); i++) {
        const char *path = arena_format(arena, "%s/%s", folder, files[i].name);

        if (!file_read(arena, path, 8 * MIB, &assets->contents[i], error))
            return NULL;
    }
    return assets;
}

static void respond_asset(struct exchange *exchange, const char *name)
{
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        if (text_equal(files[i].name, name)) {
            respond(exchange, 200, files[i].type, exchange->api->assets->contents[i]);
            exchange_add_header(
                exchange, "Content-Security-Policy",
                arena_format(exchange->arena, POLICY "%s", exchange->api->map.tile_origin));
            return;
        }
    }
    respond_problem(exchange, 404, "The console has no such file.");
}

void asset_get(struct exchange *exchange)
{
    respond_asset(exchange, exchange->variables[0] ? exchange->variables[0] : "index.html");
}

void openapi_get(struct exchange *exchange)
{
    respond_asset(exchange, "openapi.json");
}
