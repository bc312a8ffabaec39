#include "store/backups.h"

#include <dirent.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/clock.h"
#include "base/file.h"
#include "base/text.h"
#include "store/audit.h"
#include "store/db.h"

/* What a backup must leave free on the disk. */
#define RESERVE ((uint64_t)256 * MIB)

static const char *const database_files[] = {DB_FILE, DB_FILE "-wal", DB_FILE "-shm"};

/* 20261221T040000.123Z */
static const char *time_for_name(struct arena *arena)
{
    struct time_text time = time_format(clock_now());
    struct buffer name = {0};

    for (const char *c = time.text; *c; c++) {
        if (*c != '-' && *c != ':')
            buffer_add_byte(&name, *c);
    }
    return buffer_move(&name, arena).data;
}

static bool check_room(struct arena *arena, const char *data_folder, struct error *error)
{
    uint64_t needed = RESERVE;
    struct statvfs disk;
    struct stat file;

    for (size_t i = 0; i < COUNT_OF(database_files); i++) {
        if (stat(arena_format(arena, "%s/%s", data_folder, database_files[i]), &file) == 0)
            needed += (uint64_t)file.st_size;
    }
    if (statvfs(arena_format(arena, "%s/backups", data_folder), &disk) == 0 &&
        disk.f_bavail * disk.f_frsize < needed)
        return error_set(error, "the disk has less than the %d MiB that a backup needs",
                         (int)(needed / MIB));
    return true;
}

static bool describe(struct arena *arena, const char *folder, const char *name,
                     struct backup *backup)
{
    struct stat file;

    backup->name = arena_copy(arena, span_of(name));
    backup->path = arena_format(arena, "%s/%s", folder, name);
    if (stat(backup->path, &file) != 0)
        return false;
    backup->size = file.st_size;
    backup->created = file.st_mtim.tv_sec * SECOND + file.st_mtim.tv_nsec / 1000000;
    return true;
}

bool backup_make(struct arena *arena, const char *data_folder, struct backup *backup,
                 struct error *error)
{
    static pthread_mutex_t one_at_a_time = PTHREAD_MUTEX_INITIALIZER;
    const char *folder = arena_format(arena, "%s/backups", data_folder);
    const char *draft = arena_format(arena, "%s/unfinished", folder);

    pthread_mutex_lock(&one_at_a_time);
    const char *name = arena_format(arena, "psapd-%s.db", time_for_name(arena));
    unlink(draft);
    bool is_made = folder_make_private(folder, error) && check_room(arena, data_folder, error) &&
                   db_copy(arena_format(arena, "%s/" DB_FILE, data_folder), draft, false, error) &&
                   file_move_synced(draft, arena_format(arena, "%s/%s", folder, name), error);
    unlink(draft);
    pthread_mutex_unlock(&one_at_a_time);
    return is_made && (describe(arena, folder, name, backup) || error_set(error, "%s: %m", name));
}

static int is_backup(const struct dirent *entry)
{
    struct span name = span_of(entry->d_name);

    return span_starts_with(name, "psapd-") && span_ends_with(name, "Z.db");
}

backup_list backups_list(struct arena *arena, const char *data_folder)
{
    const char *folder = arena_format(arena, "%s/backups", data_folder);
    struct dirent **entries = NULL;
    backup_list backups = {0};
    struct backup backup;

    for (int i = scandir(folder, &entries, is_backup, alphasort); i-- > 0;) {
        if (describe(arena, folder, entries[i]->d_name, &backup))
            LIST_ADD(arena, &backups, backup);
        free(entries[i]);
    }
    free(entries);
    return backups;
}

static bool set_aside(struct arena *arena, const char *data_folder, const char **kept,
                      struct error *error)
{
    *kept = NULL;
    for (size_t i = 0; i < COUNT_OF(database_files); i++) {
        const char *path = arena_format(arena, "%s/%s", data_folder, database_files[i]);

        if (access(path, F_OK) != 0)
            continue;
        if (!*kept)
            *kept = arena_format(arena, "%s/before-restore-%s", data_folder, time_for_name(arena));
        if (!folder_make_private(*kept, error) ||
            !file_move_synced(path, arena_format(arena, "%s/%s", *kept, database_files[i]), error))
            return false;
    }
    return true;
}

static const char *const numbered_tables[] = {"incidents", "calls"};

/* As far as the database that is being replaced can still say. */
static void read_next_ids(const char *data_folder, int64_t *ids)
{
    struct error unheeded;
    struct txn *txn = db_open((struct store_place){data_folder, NULL}, DB_READS, &unheeded);

    if (!txn)
        return;
    db_begin(txn);
    for (size_t i = 0; i < COUNT_OF(numbered_tables); i++)
        ids[i] = db_take_id(txn, numbered_tables[i]);
    db_end(txn);
    db_close(txn);
}

/* Other systems know the ids that were given out since the backup, as other emergencies. */
static bool resume(const char *data_folder, const int64_t *ids, const char *path,
                   struct error *error)
{
    struct txn *txn = db_open((struct store_place){data_folder, NULL}, DB_WRITES, error);

    if (!txn)
        return false;
    db_begin(txn);
    for (size_t i = 0; i < COUNT_OF(numbered_tables); i++)
        db_skip_ids(txn, numbered_tables[i], ids[i] ? ids[i] : 1);
    store_begin_audit_chain(txn);
    store_audit(txn, "psapctl", "backup.restore", text_repair(txn->arena, span_of(path)).data,
                NULL);

    bool is_resumed = db_end(txn) || error_set(error, "%s", txn->error.text);
    db_close(txn);
    return is_resumed;
}

bool backup_restore(struct arena *arena, const char *data_folder, const char *path,
                    const char **kept, struct error *error)
{
    const char *draft = arena_format(arena, "%s/restoring", data_folder);
    int64_t ids[COUNT_OF(numbered_tables)] = {0};

    unlink(draft);
    read_next_ids(data_folder, ids);

    bool is_restored =
        db_copy(path, draft, true, error) && file_give_to_owner_of(draft, data_folder, error) &&
        set_aside(arena, data_folder, kept, error) &&
        file_move_synced(draft, arena_format(arena, "%s/" DB_FILE, data_folder), error);
    unlink(draft);
    return is_restored && resume(data_folder, ids, path, error);
}
