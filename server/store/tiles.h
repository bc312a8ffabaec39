/* A base map in an MBTiles file of pictures, opened for reading. Any thread may read tiles. */
#pragma once

#include "base/arena.h"
#include "base/error.h"

struct tiles {
    struct sqlite3 *database;
    int min_zoom;
    int max_zoom;
    const char *attribution; /* as the file gives it, which may be HTML; or NULL */
};

/* Must be closed, also if it fails. */
bool tiles_open(struct tiles *tiles, struct arena *arena, const char *path, struct error *error);
void tiles_close(struct tiles *tiles);

/* Rows count from the north, as on the web. Empty if there is no such tile. */
struct span tiles_read(const struct tiles *tiles, struct arena *arena, int64_t zoom, int64_t column,
                       int64_t row);
