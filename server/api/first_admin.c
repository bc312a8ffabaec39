#include "api/first_admin.h"

#include "api/secrets.h"
#include "base/file.h"
#include "base/log.h"
#include "store/audit.h"

struct founding {
    const char *data_folder;
    struct secret password; /* empty if there already were users */
    struct error *error;
    bool failed;
};

static bool has_users(struct txn *txn)
{
    return store_list_users(txn, 0, 1).count > 0;
}

/* Without the writer, so that a centre whose disk is full still starts and shows its queue. */
static bool is_founded(struct store *store)
{
    struct txn *txn = store_read_begin(store);
    bool is_so = txn && has_users(txn);

    return txn && store_read_end(store, txn) && is_so;
}

static void add_admin(struct txn *txn, void *context)
{
    struct founding *founding = context;
    struct arena *arena = txn_arena(txn);

    if (has_users(txn))
        return;

    struct secret token = secret_new();
    const char *path = arena_format(arena, "%s/admin.token", founding->data_folder);
    struct credential credential = {
        .kind = CREDENTIAL_TOKEN,
        .user = {.name = "admin", .role = ROLE_ADMIN},
        .label = "admin.token",
    };

    founding->password = password_new();
    credential.user.password_hash = password_hash(arena, founding->password.text);

    /* The file first: after a crash between the two, the next start makes both again. */
    founding->failed = !file_write_private(path, span_of(arena_format(arena, "%s\n", token.text)),
                                           founding->error);
    if (founding->failed)
        return;
    store_save_user(txn, &credential.user);
    store_add_credential(txn, &credential, secret_hash(span_of(token.text)));
    store_audit(txn, "psapd", "user.create", "admin", "admin");
}

bool first_admin_ensure(struct store *store, const char *data_folder, struct error *error)
{
    struct founding founding = {.data_folder = data_folder, .error = error};

    if (is_founded(store))
        return true;
    if (!store_write(store, add_admin, &founding))
        return error_set(error, "cannot write to the database in %s", data_folder);
    if (founding.failed)
        return false;
    if (*founding.password.text)
        log_info("created the user admin, with an API token in %s/admin.token. Its password is "
                 "shown only this once: %s",
                 data_folder, founding.password.text);
    return true;
}
