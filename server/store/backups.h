/* Copies of the database, in the data folder's "backups". For any thread, and slow. */
#pragma once

#include "store/store.h"

struct backup {
    const char *name;
    const char *path;
    int64_t size;
    int64_t created;
};

typedef LIST_OF(struct backup) backup_list;

/* While calls arrive. It fails rather than take the room that they need. */
bool backup_make(struct arena *arena, const char *data_folder, struct backup *backup,
                 struct error *error);

/* Newest first. */
backup_list backups_list(struct arena *arena, const char *data_folder);

/*
 * Puts a copy of the file in the database's place, with the data folder's owner. What was there is
 * moved to the folder `kept`, or that is NULL. No server may be using the data folder.
 */
bool backup_restore(struct arena *arena, const char *data_folder, const char *path,
                    const char **kept, struct error *error);
