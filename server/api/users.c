/* /users: the people who may sign in. */
#include <string.h>

#include "api/handlers.h"
#include "api/input.h"
#include "api/secrets.h"
#include "base/text.h"
#include "store/audit.h"

enum { SHORTEST_PASSWORD = 8 };

/* What a request asks for, with the slow hashing done before the writer is held. */
struct edit {
    struct exchange *exchange;
    const char *name;
    const char *role;
    const char *password_hash;
};

static json_t *user_json(const struct user *user)
{
    const struct member members[] = {
        {"id", json_id(user->id)},
        {"name", json_text(user->name)},
        {"role", json_text(role_names[user->role])},
        {"created", json_time(user->created)},
    };

    return JSON_OBJECT_OF(members);
}

/* By id or by name, since no name is a number. */
static bool user_from_path(struct exchange *exchange, struct txn *txn, struct user *user)
{
    int64_t id = path_id(exchange, 0);

    return (id ? store_get_user(txn, id, user)
               : store_find_user(txn, exchange->variables[0], user)) ||
           respond_problem(exchange, 404, "There is no such user.");
}

static bool check_not_last_admin(struct exchange *exchange, struct txn *txn,
                                 const struct user *user)
{
    return user->role != ROLE_ADMIN || store_count_admins(txn) > 1 ||
           respond_problem(exchange, 409, "%s is the only admin. Make another first.", user->name);
}

static bool input_name(struct exchange *exchange, const char **name)
{
    if (!input_text(exchange, "name", REQUIRED, USER_NAME_LIMIT, name))
        return false;

    if (user_name_is_sound(*name))
        return true;
    return respond_problem(exchange, 422,
                           "\"name\" must be one line without a slash, and not a number.");
}

static bool read_edit(struct edit *edit, enum need need)
{
    struct exchange *exchange = edit->exchange;
    const char *password = NULL;

    if (!input_choice(exchange, "role", need, role_names + ROLE_CALL_TAKER, &edit->role) ||
        !input_password(exchange, need, &password))
        return false;
    if (password && strlen(password) < SHORTEST_PASSWORD)
        return respond_problem(exchange, 422, "\"password\" must have at least %d characters.",
                               SHORTEST_PASSWORD);
    edit->password_hash = password ? password_hash(exchange->arena, password) : NULL;
    return !password || edit->password_hash || respond_unavailable(exchange);
}

static void add_user(struct txn *txn, void *context)
{
    const struct edit *edit = context;
    struct user user;

    if (store_find_user(txn, edit->name, &user)) {
        respond_problem(edit->exchange, 409, "There is already a user %s.", user.name);
        return;
    }
    user = (struct user){
        .name = edit->name,
        .role = (enum role)text_index(role_names, edit->role),
        .password_hash = edit->password_hash,
    };
    store_save_user(txn, &user);
    store_audit(txn, edit->exchange->credential.user.name, "user.create", user.name, edit->role);
    respond_json(edit->exchange, 201, user_json(&user));
}

void users_create(struct exchange *exchange)
{
    struct edit edit = {.exchange = exchange};

    if (input_name(exchange, &edit.name) && read_edit(&edit, REQUIRED) &&
        !store_write(exchange->api->setup.store, add_user, &edit))
        respond_unavailable(exchange);
}

static void change_user(struct txn *txn, void *context)
{
    const struct edit *edit = context;
    const char *actor = edit->exchange->credential.user.name;
    bool demotes = edit->role && !text_equal(edit->role, role_names[ROLE_ADMIN]);
    struct user user;

    if (!user_from_path(edit->exchange, txn, &user) ||
        (demotes && !check_not_last_admin(edit->exchange, txn, &user)))
        return;
    if (edit->role) {
        user.role = (enum role)text_index(role_names, edit->role);
        store_audit(txn, actor, "user.role", user.name, edit->role);
    }
    if (edit->password_hash) {
        user.password_hash = edit->password_hash;
        store_remove_sessions(txn, user.id);
        store_audit(txn, actor, "user.password", user.name, NULL);
    }
    store_save_user(txn, &user);
    respond_json(edit->exchange, 200, user_json(&user));
}

void users_change(struct exchange *exchange)
{
    struct edit edit = {.exchange = exchange};

    if (!read_edit(&edit, OPTIONAL))
        return;
    if (!edit.role && !edit.password_hash)
        respond_problem(exchange, 422,
                        "Give a \"role\" or a \"password\"; a name cannot be changed.");
    else if (!store_write(exchange->api->setup.store, change_user, &edit))
        respond_unavailable(exchange);
}

void users_list(struct exchange *exchange)
{
    struct page page;

    if (!page_read(exchange, &page))
        return;

    user_list users = store_list_users(exchange->txn, page.cursor[0], page.limit + 1);
    for (size_t i = 0; i < users.count && page_has_room(&page); i++)
        page_add(exchange, &page, user_json(&users.items[i]), users.items[i].id, 0);
    respond_page(exchange, &page);
}

void users_get(struct exchange *exchange)
{
    struct user user;

    if (user_from_path(exchange, exchange->txn, &user))
        respond_json(exchange, 200, user_json(&user));
}

void users_delete(struct exchange *exchange)
{
    struct user user;

    if (!user_from_path(exchange, exchange->txn, &user) ||
        !check_not_last_admin(exchange, exchange->txn, &user))
        return;
    store_remove_user(exchange->txn, user.id);
    store_audit(exchange->txn, exchange->credential.user.name, "user.delete", user.name, NULL);
    respond_empty(exchange);
}
