#include "store/tiles.h"

#include <sqlite3.h>

#include "base/text.h"

enum { HIGHEST_ZOOM = 30 };

/* The first column of the first row. Returns false if the file does not allow the query. */
static bool query(const struct tiles *tiles, struct arena *arena, const char *sql,
                  struct span *result)
{
    sqlite3_stmt *statement;

    *result = span_of("");
    if (sqlite3_prepare_v2(tiles->database, sql, -1, &statement, NULL) != SQLITE_OK)
        return false;
    if (sqlite3_step(statement) == SQLITE_ROW) {
        const char *bytes = sqlite3_column_blob(statement, 0);

        *result = arena_copy_bytes(
            arena, (struct span){bytes, (size_t)sqlite3_column_bytes(statement, 0)});
    }
    return sqlite3_finalize(statement) == SQLITE_OK;
}

static bool read_zoom(const struct tiles *tiles, struct arena *arena, const char *which, int *zoom)
{
    struct span text;
    int64_t number;

    if (!query(tiles, arena, arena_format(arena, "SELECT %s(zoom_level) FROM tiles", which),
               &text) ||
        !span_to_integer(text, &number) || number > HIGHEST_ZOOM)
        return false;
    *zoom = (int)number;
    return true;
}

bool tiles_open(struct tiles *tiles, struct arena *arena, const char *path, struct error *error)
{
    struct span text;

    if (sqlite3_open_v2(path, &tiles->database, SQLITE_OPEN_READONLY | SQLITE_OPEN_FULLMUTEX,
                        NULL) != SQLITE_OK)
        return error_set(error, "cannot open %s: %s", path, sqlite3_errmsg(tiles->database));
    if (!read_zoom(tiles, arena, "min", &tiles->min_zoom) ||
        !read_zoom(tiles, arena, "max", &tiles->max_zoom))
        return error_set(error, "%s is not an MBTiles file with tiles in it", path);

    query(tiles, arena, "SELECT value FROM metadata WHERE name = 'format'", &text);
    if (span_is(text, "pbf"))
        return error_set(error, "%s holds vector tiles; render them as PNG, JPEG or WebP", path);
    query(tiles, arena, "SELECT value FROM metadata WHERE name = 'attribution'", &text);
    tiles->attribution = text_keep(arena, text);
    return true;
}

void tiles_close(struct tiles *tiles)
{
    sqlite3_close(tiles->database);
    tiles->database = NULL;
}

struct span tiles_read(const struct tiles *tiles, struct arena *arena, int64_t zoom, int64_t column,
                       int64_t row)
{
    struct span picture = span_of("");

    /* MBTiles counts rows from the south. */
    if (tiles->database && zoom <= tiles->max_zoom)
        query(tiles, arena,
              arena_format(arena,
                           "SELECT tile_data FROM tiles WHERE zoom_level = %lld AND tile_column = "
                           "%lld AND tile_row = %lld",
                           (long long)zoom, (long long)column, (1LL << zoom) - 1 - row),
              &picture);
    return picture;
}
