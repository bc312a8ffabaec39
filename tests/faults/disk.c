/* A SQLite VFS over the real one. Only the connection that writes is affected, on one thread. */
#include <err.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <sqlite3.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "faults.h"

/* A write, or with no bytes a truncation. */
struct unsynced {
    struct unsynced *next;
    sqlite3_int64 offset;
    size_t size;
    char bytes[];
};

/* Kept after the real VFS's own file, whose methods are replaced by `methods`. */
struct watched {
    sqlite3_io_methods methods;
    const sqlite3_io_methods *real;
    bool is_log;
    int platter;
    struct unsynced *unsynced;
    struct unsynced **end;
};

static sqlite3_vfs *real_vfs;

static struct watched *watched_of(sqlite3_file *file)
{
    return (struct watched *)((char *)file + real_vfs->szOsFile);
}

static bool must_fail(const struct watched *watched)
{
    if (watched->is_log && faults->spares_log)
        return false;
    if (faults->fails_in == 1 && faults->kills != 0)
        raise(SIGKILL);
    if (faults->fails_in <= 1)
        return faults->fails_in == 1;
    faults->fails_in--;
    return false;
}

static void put_on_platter(const struct watched *watched, const struct unsynced *change)
{
    if (change->size ? pwrite(watched->platter, change->bytes, change->size, change->offset) < 0
                     : ftruncate(watched->platter, change->offset) < 0)
        err(1, "cannot write a platter");
}

/* A real disk takes some writes before their sync, in no order, and may tear them. */
static void remember(struct watched *watched, const void *bytes, size_t size, sqlite3_int64 offset)
{
    struct unsynced *change = watched->platter < 0 ? NULL : malloc(sizeof *change + size);
    unsigned char lot;

    if (!change)
        return;
    *change = (struct unsynced){.offset = offset, .size = size / 1024 * 512};
    memcpy(change->bytes, bytes, size);
    sqlite3_randomness(1, &lot);
    if (change->size && lot < 64 && !faults->ignores_syncs)
        put_on_platter(watched, change);
    change->size = size;
    *watched->end = change;
    watched->end = &change->next;
}

static void forget(struct watched *watched, bool reaches_platter)
{
    for (struct unsynced *next; watched->unsynced; watched->unsynced = next) {
        next = watched->unsynced->next;
        if (reaches_platter)
            put_on_platter(watched, watched->unsynced);
        free(watched->unsynced);
    }
    watched->end = &watched->unsynced;
}

static int write_file(sqlite3_file *file, const void *bytes, int size, sqlite3_int64 offset)
{
    struct watched *watched = watched_of(file);

    if (must_fail(watched)) {
        faults->failed_writes++;
        return faults->is_full ? SQLITE_FULL : SQLITE_IOERR_WRITE;
    }
    remember(watched, bytes, (size_t)size, offset);
    return watched->real->xWrite(file, bytes, size, offset);
}

static int truncate_file(sqlite3_file *file, sqlite3_int64 size)
{
    remember(watched_of(file), "", 0, size);
    return watched_of(file)->real->xTruncate(file, size);
}

/* Like Linux, it drops what it could not sync. The real disk is spared, since only platters count.
 */
static int sync_file(sqlite3_file *file, int flags)
{
    struct watched *watched = watched_of(file);
    bool fails = must_fail(watched);

    (void)flags;
    while (faults->stalls != 0)
        usleep(1000);
    faults->syncs++;
    faults->failed_syncs += fails;
    forget(watched, !fails && !faults->ignores_syncs);
    return fails ? SQLITE_IOERR_FSYNC : SQLITE_OK;
}

static int close_file(sqlite3_file *file)
{
    struct watched *watched = watched_of(file);

    forget(watched, false);
    if (watched->platter >= 0)
        close(watched->platter);
    return watched->real->xClose(file);
}

static int open_platter(const char *name)
{
    char path[PATH_MAX];

    snprintf(path, sizeof path, "%s.platter", name);
    return faults->has_platters ? open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0600) : -1;
}

static int open_file(sqlite3_vfs *vfs, const char *name, sqlite3_file *file, int flags,
                     int *granted)
{
    struct watched *watched = watched_of(file);
    int status = real_vfs->xOpen(real_vfs, name, file, flags, granted);

    (void)vfs;
    if (status != SQLITE_OK || !(flags & (SQLITE_OPEN_WAL | SQLITE_OPEN_MAIN_DB)))
        return status;
    *watched = (struct watched){
        .methods = *file->pMethods,
        .real = file->pMethods,
        .is_log = flags & SQLITE_OPEN_WAL,
        .platter = open_platter(name),
        .end = &watched->unsynced,
    };
    watched->methods.xWrite = write_file;
    watched->methods.xTruncate = truncate_file;
    watched->methods.xSync = sync_file;
    watched->methods.xClose = close_file;
    file->pMethods = &watched->methods;
    return status;
}

void faulty_disk_install(void)
{
    static sqlite3_vfs vfs;

    real_vfs = sqlite3_vfs_find(NULL);
    vfs = *real_vfs;
    vfs.zName = "faulty";
    vfs.szOsFile += (int)sizeof(struct watched);
    vfs.xOpen = open_file;
    sqlite3_vfs_register(&vfs, true);
}
