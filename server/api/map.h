/* What the console's map is drawn on: a base map and layers that work on a closed network. */
#pragma once

#include "base/options.h"
#include "base/pair.h"
#include "store/tiles.h"

#define OPENSTREETMAP_ORIGIN "https://tile.openstreetmap.org"

struct map {
    const struct options *options;
    struct tiles tiles;      /* with a NULL database if there is no file */
    const char *tile_origin; /* of tile_url, for the console's policy; else "" */
    pair_list layers;        /* each one's name and its GeoJSON */
};

/* Must be released, also if it fails. */
bool map_load(struct map *map, struct arena *arena, const struct options *options,
              struct error *error);
void map_release(struct map *map);
