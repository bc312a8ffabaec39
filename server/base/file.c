#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/buffer.h"

bool file_read(struct arena *arena, const char *path, size_t limit, struct span *content,
               struct error *error)
{
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rbe");
    struct buffer bytes = {0};
    char chunk[16 * KIB];

    if (!file)
        return error_set(error, "cannot read %s: %m", path);
    for (size_t got; bytes.size <= limit && (got = fread(chunk, 1, sizeof chunk, file));)
        buffer_add(&bytes, (struct span){chunk, got});

    int failure = ferror(file) ? errno : 0;
    if (file != stdin)
        fclose(file);
    *content = buffer_move(&bytes, arena);

    if (failure)
        return error_set(error, "cannot read %s: %s", path, strerror(failure));
    if (content->size > limit)
        return error_set(error, "%s is larger than %zu KiB", path, limit / KIB);
    return !arena_failed(arena) || error_no_memory(error);
}

bool file_write_private(const char *path, struct span content, struct error *error)
{
    /* A new file, so that it inherits no mode, link or open descriptor from an old one. */
    if (unlink(path) < 0 && errno != ENOENT)
        return error_set(error, "cannot replace %s: %m", path);

    int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (file < 0)
        return error_set(error, "cannot create %s: %m", path);

    bool written = write(file, content.data, content.size) == (ssize_t)content.size;
    bool synced = written && fsync(file) == 0;
    if (!synced)
        error_set(error, "cannot write %s: %m", path);
    close(file);
    return synced;
}

static bool sync_path(const char *path)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    bool is_synced = descriptor >= 0 && fsync(descriptor) == 0;

    if (descriptor >= 0)
        close(descriptor);
    return is_synced;
}

bool file_move_synced(const char *from, const char *to, struct error *error)
{
    char folder[PATH_MAX];

    snprintf(folder, sizeof folder, "%s", to);
    return (sync_path(from) && rename(from, to) == 0 && sync_path(dirname(folder))) ||
           error_set(error, "cannot move %s to %s: %m", from, to);
}

bool file_give_to_owner_of(const char *path, const char *folder, struct error *error)
{
    struct stat status;

    if (stat(folder, &status) == 0 &&
        (status.st_uid == geteuid() || lchown(path, status.st_uid, status.st_gid) == 0))
        return true;
    return error_set(error, "cannot give %s to the owner of its folder: %m", path);
}

int folder_lock(const char *path, struct error *error)
{
    int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

    if (folder >= 0 && flock(folder, LOCK_EX | LOCK_NB) == 0)
        return folder;
    if (errno == EWOULDBLOCK)
        error_set(error, "another psapd is using the data folder %s", path);
    else
        error_set(error, "cannot use the data folder %s: %m", path);
    if (folder >= 0)
        close(folder);
    return -1;
}

bool folder_make_private(const char *path, struct error *error)
{
    char parent[PATH_MAX];
    struct stat status;

    for (const char *slash = path; *slash && (slash = strchr(slash + 1, '/')) && slash[1];) {
        snprintf(parent, sizeof parent, "%.*s", (int)(slash - path), path);
        mkdir(parent, 0755); /* a failure that matters shows below */
    }
    if (mkdir(path, 0700) < 0 && errno != EEXIST)
        return error_set(error, "cannot create the folder %s: %m", path);
    if (stat(path, &status) < 0 || !S_ISDIR(status.st_mode))
        return error_set(error, "%s is not a folder", path);
    return true;
}

const char *path_beside(struct arena *arena, const char *file, const char *path)
{
    const char *slash = strrchr(file, '/');

    if (path[0] == '/' || !slash)
        return path;
    return arena_format(arena, "%.*s/%s", (int)(slash - file), file, path);
}
