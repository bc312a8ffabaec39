/* The console's files, read once at start-up, so that no request ever names a path on disk. */
#pragma once

#include "base/arena.h"
#include "base/error.h"

struct assets;

struct assets *assets_load(struct arena *arena, const char *folder, struct error *error);
