#include "store/sqlite/gather.h"

#include <pthread.h>
#include <sqlite3.h>
#include <string.h>

/* The unix VFS writes less than 128 KiB at once. */
enum { CAPACITY = 124 * 1024 };

/* The file of the VFS beneath follows it in memory. */
struct log_file {
    sqlite3_file base;
    sqlite3_file *beneath;
    char *gathered;
    int size;
    sqlite3_int64 offset;
};

static sqlite3_vfs *vfs_beneath;

/* What cannot be written is dropped: the error ends the transaction that it belongs to. */
static int flush(sqlite3_file *file)
{
    struct log_file *log = (struct log_file *)file;
    int size = log->size;

    log->size = 0;
    return size ? log->beneath->pMethods->xWrite(log->beneath, log->gathered, size, log->offset)
                : SQLITE_OK;
}

static sqlite3_file *beneath(sqlite3_file *file)
{
    return ((struct log_file *)file)->beneath;
}

static int write_log(sqlite3_file *file, const void *bytes, int size, sqlite3_int64 offset)
{
    struct log_file *log = (struct log_file *)file;
    int status = SQLITE_OK;

    if (offset != log->offset + log->size || log->size + size > CAPACITY) {
        status = flush(file);
        log->offset = offset;
    }
    if (status == SQLITE_OK) {
        memcpy(log->gathered + log->size, bytes, (size_t)size); /* a page is at most 64 KiB */
        log->size += size;
    }
    return status;
}

static int read_log(sqlite3_file *file, void *bytes, int size, sqlite3_int64 offset)
{
    int status = flush(file);

    return status ? status : beneath(file)->pMethods->xRead(beneath(file), bytes, size, offset);
}

static int sync_log(sqlite3_file *file, int flags)
{
    int status = flush(file);

    return status ? status : beneath(file)->pMethods->xSync(beneath(file), flags);
}

static int truncate_log(sqlite3_file *file, sqlite3_int64 size)
{
    int status = flush(file);

    return status ? status : beneath(file)->pMethods->xTruncate(beneath(file), size);
}

static int measure_log(sqlite3_file *file, sqlite3_int64 *size)
{
    int status = flush(file);

    return status ? status : beneath(file)->pMethods->xFileSize(beneath(file), size);
}

/* What is still gathered was never committed. */
static int close_log(sqlite3_file *file)
{
    sqlite3_free(((struct log_file *)file)->gathered);
    return beneath(file)->pMethods->xClose(beneath(file));
}

static int control_log(sqlite3_file *file, int operation, void *argument)
{
    return beneath(file)->pMethods->xFileControl(beneath(file), operation, argument);
}

static int sector_size(sqlite3_file *file)
{
    return beneath(file)->pMethods->xSectorSize(beneath(file));
}

static int characteristics(sqlite3_file *file)
{
    return beneath(file)->pMethods->xDeviceCharacteristics(beneath(file));
}

/* A log is never locked or mapped: that is done through its database's file. */
static const sqlite3_io_methods log_methods = {
    .iVersion = 1,
    .xClose = close_log,
    .xRead = read_log,
    .xWrite = write_log,
    .xTruncate = truncate_log,
    .xSync = sync_log,
    .xFileSize = measure_log,
    .xFileControl = control_log,
    .xSectorSize = sector_size,
    .xDeviceCharacteristics = characteristics,
};

static int open_file(sqlite3_vfs *vfs, const char *name, sqlite3_file *file, int flags,
                     int *granted)
{
    struct log_file *log = (struct log_file *)file;

    (void)vfs;
    if (!(flags & SQLITE_OPEN_WAL))
        return vfs_beneath->xOpen(vfs_beneath, name, file, flags, granted);

    *log = (struct log_file){.beneath = (sqlite3_file *)(log + 1),
                             .gathered = sqlite3_malloc(CAPACITY)};
    int status = log->gathered ? vfs_beneath->xOpen(vfs_beneath, name, log->beneath, flags, granted)
                               : SQLITE_NOMEM;
    if (status == SQLITE_OK)
        log->base.pMethods = &log_methods;
    else
        sqlite3_free(log->gathered);
    return status;
}

static sqlite3_vfs gathering;

static void register_vfs(void)
{
    vfs_beneath = sqlite3_vfs_find(NULL);
    gathering = *vfs_beneath;
    gathering.zName = "psapd-gathering";
    gathering.szOsFile += (int)sizeof(struct log_file);
    gathering.xOpen = open_file;
    sqlite3_vfs_register(&gathering, 0);
}

const char *sqlite_gathering_vfs(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;

    pthread_once(&once, register_vfs);
    return gathering.zName;
}
