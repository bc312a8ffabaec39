/* Whole files and folders. Errors name the path and the cause. */
#pragma once

#include "base/arena.h"
#include "base/error.h"

/* Reads at most `limit` bytes into the arena; a longer file is an error. "-" is standard input. */
bool file_read(struct arena *arena, const char *path, size_t limit, struct span *content,
               struct error *error);

/* Replaces a file that only its owner may read, and syncs it. */
bool file_write_private(const char *path, struct span content, struct error *error);

/* Syncs the file, renames it, and syncs its new folder. */
bool file_move_synced(const char *from, const char *to, struct error *error);

/* So that a server can read what root has put into its folder. */
bool file_give_to_owner_of(const char *path, const char *folder, struct error *error);

/* Returns a descriptor that keeps every other psapd out of the folder while it is open, or -1. */
int folder_lock(const char *path, struct error *error);

/* Makes a folder that only its owner may enter, and any folders above it. */
bool folder_make_private(const char *path, struct error *error);

/* `path` itself if it is absolute, or else as seen from the folder that holds `file`. */
const char *path_beside(struct arena *arena, const char *file, const char *path);
