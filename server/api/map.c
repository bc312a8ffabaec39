#include "api/map.h"

#include <string.h>

#include "api/handlers.h"
#include "api/input.h"
#include "base/file.h"
#include "base/text.h"

const struct psapd_option map_options[] = {
    {.name = "tile_file", .type = PSAPD_PATH, .help = "A base map: an MBTiles file of pictures."},
    {.name = "tile_url",
     .help = "A base map on a tile server, such as https://tiles.example.org/{z}/{x}/{y}.png."},
    {.name = "attribution", .help = "The credit that is shown for the base map."},
    {.name = "layers",
     .type = PSAPD_LIST,
     .help = "GeoJSON files to draw, such as district boundaries."},
    {0},
};

static bool read_tile_url(struct map *map, struct arena *arena, const char *url,
                          struct error *error)
{
    struct span rest = span_of(url);
    bool is_web = span_take_prefix(&rest, "https://") || span_take_prefix(&rest, "http://");
    struct span host = span_take_until(&rest, '/');

    if (!is_web || host.size == 0 || strcspn(host.data, " ;,'\"@{*") < host.size ||
        !span_find(rest, "{z}") || !span_find(rest, "{x}") || !span_find(rest, "y}"))
        return error_set(error, "it must be like https://tiles.example.org/{z}/{x}/{y}.png");
    if (map->tiles.database)
        return error_set(error, "there is a tile_file too; keep one of them");
    map->tile_origin = arena_copy(arena, span_between(url, span_end(host)));
    return true;
}

static const char *layer_name(struct arena *arena, const json_t *layer, const char *path)
{
    const char *stated = json_string_value(json_object_get(layer, "name"));
    struct span file = span_of(strrchr(path, '/') ? strrchr(path, '/') + 1 : path);

    return text_repair(arena, stated ? span_of(stated) : span_take_until(&file, '.')).data;
}

static bool add_layer(struct map *map, struct arena *arena, const char *path, struct error *error)
{
    json_error_t fault;
    struct span bytes;

    if (!file_read(arena, path, 32 * MIB, &bytes, error))
        return false;

    struct span text = text_from_file(arena, bytes);
    json_t *layer = json_loadb(text.data, text.size, 0, &fault);
    bool is_geojson = json_is_string(json_object_get(layer, "type"));
    if (is_geojson)
        LIST_ADD(arena, &map->layers, ((struct pair){layer_name(arena, layer, path), text.data}));
    else if (layer)
        error_set(error, "%s is not GeoJSON: it has no \"type\"", path);
    else
        error_set(error, "%s:%d: %s", path, fault.line, fault.text);
    json_decref(layer);
    return is_geojson;
}

bool map_load(struct map *map, struct arena *arena, const struct options *options,
              struct error *error)
{
    const char *file = option_text(options, "tile_file");
    const char *url = option_text(options, "tile_url");
    const string_list *layers = option_items(options, "layers");

    *map = (struct map){.options = options, .tile_origin = ""};
    if (file && !tiles_open(&map->tiles, arena, file, error))
        return option_unusable(options, "tile_file", error);
    if (url && !read_tile_url(map, arena, url, error))
        return option_unusable(options, "tile_url", error);
    for (size_t i = 0; i < layers->count; i++) {
        if (!add_layer(map, arena, path_beside(arena, options->path, layers->items[i]), error))
            return option_unusable(options, "layers", error);
    }
    return true;
}

void map_release(struct map *map)
{
    tiles_close(&map->tiles);
}

/* URLs are relative to the console's page. */
static json_t *base_map_json(const struct map *map)
{
    const struct tiles *tiles = &map->tiles;
    const char *url =
        tiles->database ? "api/v1/map/tiles/{z}/{x}/{y}" : option_text(map->options, "tile_url");
    const char *attribution = option_text(map->options, "attribution");

    if (!url)
        return json_null();
    return json_pack("{s:s, s:i, s:i, s:s?}", "url", url, "min_zoom", tiles->min_zoom, "max_zoom",
                     tiles->database ? tiles->max_zoom : 19, "attribution",
                     attribution ? attribution : tiles->attribution);
}

void map_get(struct exchange *exchange)
{
    const struct map *map = &exchange->api->map;
    json_t *layers = json_array();

    for (size_t i = 0; i < map->layers.count; i++)
        layers = json_append(
            layers, json_pack("{s:i, s:s}", "id", (int)i + 1, "name", map->layers.items[i].name));
    respond_json(exchange, 200,
                 json_pack("{s:o, s:o}", "base", base_map_json(map), "layers", layers));
}

void map_get_layer(struct exchange *exchange)
{
    const pair_list *layers = &exchange->api->map.layers;
    size_t id = (size_t)path_id(exchange, 0);

    if (id >= 1 && id <= layers->count)
        respond(exchange, 200, "application/geo+json", span_of(layers->items[id - 1].value));
    else
        respond_problem(exchange, 404, "There is no such layer.");
}

void map_get_tile(struct exchange *exchange)
{
    struct span tile = tiles_read(&exchange->api->map.tiles, exchange->arena, path_id(exchange, 0),
                                  path_id(exchange, 1), path_id(exchange, 2));
    bool is_jpeg = span_starts_with(tile, "\xFF\xD8");

    if (tile.size == 0) {
        respond_problem(exchange, 404, "The base map has no such tile.");
        return;
    }
    respond(exchange, 200,
            is_jpeg                          ? "image/jpeg"
            : span_starts_with(tile, "RIFF") ? "image/webp"
                                             : "image/png",
            tile);
    exchange_add_header(exchange, "Cache-Control", "private, max-age=3600");
}
