#include "api/rescue.h"

#include <limits.h>
#include <stdio.h>
#include <unistd.h>

#include "api/secrets.h"
#include "base/file.h"
#include "base/log.h"
#include "base/text.h"
#include "store/audit.h"

/* The file has two lines: the user's name, and the password's hash. */
struct path {
    char text[PATH_MAX];
};

static struct path path_in(const char *data_folder)
{
    struct path path;

    snprintf(path.text, sizeof path.text, "%s/new-password", data_folder);
    return path;
}

bool rescue_leave(struct arena *arena, const char *data_folder, const char *name,
                  const char *password, struct error *error)
{
    const char *hash = password_hash(arena, password);
    const char *draft = arena_format(arena, "%s.draft", path_in(data_folder).text);

    if (!hash)
        return error_no_memory(error);
    return file_write_private(draft, span_of(arena_format(arena, "%s\n%s\n", name, hash)), error) &&
           file_give_to_owner_of(draft, data_folder, error) &&
           file_move_synced(draft, path_in(data_folder).text, error);
}

bool rescue_is_waiting(const char *data_folder)
{
    return access(path_in(data_folder).text, F_OK) == 0;
}

bool rescue_take(struct txn *txn, const char *data_folder)
{
    struct arena *arena = txn_arena(txn);
    struct span lines = {0};
    struct error error;

    if (!rescue_is_waiting(data_folder))
        return false;
    file_read(arena, path_in(data_folder).text, KIB, &lines, &error);

    struct user user = {.name = text_keep(arena, span_take_line(&lines)), .role = ROLE_ADMIN};
    const char *hash = text_keep(arena, span_take_line(&lines));
    if (!user.name || !hash) {
        log_error("%s cannot be read, and is removed", path_in(data_folder).text);
        return true;
    }

    bool exists = store_find_user(txn, user.name, &user);
    user.password_hash = hash;
    store_save_user(txn, &user);
    store_remove_sessions(txn, user.id);
    store_audit(txn, "psapctl", exists ? "user.password" : "user.create", user.name,
                "from the machine itself");
    log_warning("the password of %s was reset from the machine itself", user.name);
    return true;
}

void rescue_finish(const char *data_folder)
{
    unlink(path_in(data_folder).text);
}
