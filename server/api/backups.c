/* /backups: copies of the database. */
#include "store/backups.h"

#include <unistd.h>

#include "api/context.h"
#include "api/handlers.h"
#include "base/json.h"
#include "base/log.h"
#include "base/text.h"
#include "store/audit.h"

struct deed {
    const char *actor;
    const char *action;
    const char *name;
};

static void write_deed(struct txn *txn, void *context)
{
    const struct deed *deed = context;

    store_audit(txn, deed->actor, deed->action, deed->name, NULL);
}

/* It goes on without the entry: a backup matters most when the database cannot be written. */
static void audit(struct exchange *exchange, const char *action, const struct backup *backup)
{
    struct deed deed = {exchange->credential.user.name, action, backup->name};

    if (!store_write(exchange->api->setup.store, write_deed, &deed))
        log_warning("%s of %s by %s is not in the audit log", action, deed.name, deed.actor);
}

static json_t *backup_json(const struct backup *backup)
{
    return json_pack("{s:s, s:I, s:o}", "name", backup->name, "size", (json_int_t)backup->size,
                     "created", json_time(backup->created));
}

static backup_list all_backups(struct exchange *exchange)
{
    return backups_list(exchange->arena, store_folder(exchange->api->setup.store));
}

/* The name is only ever compared, so no path can be made of it. */
static const struct backup *backup_from_path(struct exchange *exchange)
{
    backup_list backups = all_backups(exchange);

    for (size_t i = 0; i < backups.count; i++) {
        if (text_equal(backups.items[i].name, exchange->variables[0]))
            return &backups.items[i];
    }
    respond_problem(exchange, 404, "There is no such backup.");
    return NULL;
}

void backups_get_list(struct exchange *exchange)
{
    backup_list backups = all_backups(exchange);
    json_t *items = json_array();

    for (size_t i = 0; i < backups.count; i++)
        items = json_append(items, backup_json(&backups.items[i]));
    respond_json(exchange, 200, json_pack("{s:o, s:n}", "items", items, "next"));
}

void backups_create(struct exchange *exchange)
{
    struct backup backup;
    struct error error;

    if (store_is_shared(exchange->api->setup.store)) {
        respond_problem(exchange, 409, "The database is in PostgreSQL. Back it up with pg_dump.");
        return;
    }
    if (!backup_make(exchange->arena, store_folder(exchange->api->setup.store), &backup, &error)) {
        respond_problem(exchange, 507, "No backup was made: %s.", error.text);
        return;
    }
    audit(exchange, "backup.create", &backup);
    respond_json(exchange, 201, backup_json(&backup));
}

void backups_download(struct exchange *exchange)
{
    const struct backup *backup = backup_from_path(exchange);

    if (!backup)
        return;
    audit(exchange, "backup.download", backup);
    respond_download(exchange, backup->name, span_of(""));
    exchange->file = backup->path;
}

void backups_delete(struct exchange *exchange)
{
    const struct backup *backup = backup_from_path(exchange);

    if (!backup)
        return;
    if (unlink(backup->path) != 0) {
        respond_problem(exchange, 500, "The backup could not be deleted: %m.");
        return;
    }
    audit(exchange, "backup.delete", backup);
    respond_empty(exchange);
}
