/* Moves a whole installation from SQLite into PostgreSQL. No server may be using either. */
#pragma once

#include "store/store.h"

/* Called as each table is copied, the last time with `copied` equal to `total`. */
typedef void moving_progress(const char *table, int64_t copied, int64_t total);

/*
 * From the data folder to the URI, whose database must hold no centre yet. It is one transaction,
 * committed only if every table has as many rows as before. The SQLite file is then renamed `kept`.
 */
bool store_move(struct arena *arena, struct store_place place, moving_progress *progress,
                const char **kept, struct error *error);

/* Whether the data folder has a SQLite database. */
bool store_has_own_file(struct arena *arena, const char *data_folder);
