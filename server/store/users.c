#include "store/users.h"

#include <string.h>

#include "base/clock.h"
#include "base/text.h"
#include "store/db.h"

#define USER_COLUMNS "users.id, name, role, password_hash, users.created"
#define SELECT_CREDENTIALS                                                                         \
    "SELECT credentials.id, label, credentials.created, expires, scope, " USER_COLUMNS             \
    " FROM credentials JOIN users ON users.id = user_id"

const char *const role_names[] = {"", "call_taker", "supervisor", "admin", NULL};

static const char *const kind_names[] = {"token", "session"};

static struct user read_user(const struct db_value *row)
{
    int role = text_index(role_names, row[2].text);

    return (struct user){row[0].integer, row[1].text, role < 0 ? ROLE_NONE : (enum role)role,
                         row[3].text, row[4].integer};
}

bool user_name_is_sound(const char *name)
{
    bool is_number = name[strspn(name, "0123456789")] == '\0';

    return !is_number && strlen(name) <= USER_NAME_LIMIT && text_is_readable(span_of(name)) &&
           !strpbrk(name, "/\t\r\n");
}

bool store_find_user(struct txn *txn, const char *name, struct user *user)
{
    const struct db_value *row = db_row_named(txn, "SELECT " USER_COLUMNS " FROM users", name);

    if (row)
        *user = read_user(row);
    return row != NULL;
}

bool store_check_user(struct store_place place, const char *name, struct error *error)
{
    struct txn *txn = db_open(place, DB_READS, error);
    struct user user;

    if (!txn)
        return false;
    db_begin(txn);

    bool exists = store_find_user(txn, name, &user);
    if (!db_end(txn))
        error_set(error, "cannot read the database: %s", txn->error.text);
    else if (!exists)
        error_set(error, "there is no user %s; --create makes one, as an admin", name);
    db_close(txn);
    return exists;
}

bool store_get_user(struct txn *txn, int64_t id, struct user *user)
{
    user_list next = store_list_users(txn, id - 1, 1);

    if (next.count == 0 || next.items[0].id != id)
        return false;
    *user = next.items[0];
    return true;
}

user_list store_list_users(struct txn *txn, int64_t after_id, size_t limit)
{
    db_rows rows =
        db_query(txn, "SELECT " USER_COLUMNS " FROM users WHERE id > $1 ORDER BY id LIMIT $2",
                 VALUES(as_integer(after_id), as_integer((int64_t)limit)));
    user_list users = {0};

    for (size_t i = 0; i < rows.count; i++)
        LIST_ADD(txn->arena, &users, read_user(rows.items[i]));
    return users;
}

void store_save_user(struct txn *txn, struct user *user)
{
    struct db_value role = as_text(role_names[user->role]);

    if (user->id) {
        db_run(txn, "UPDATE users SET role = $1, password_hash = $2 WHERE id = $3",
               VALUES(role, as_text(user->password_hash), as_integer(user->id)));
        return;
    }
    user->created = clock_now();
    user->id = db_insert(
        txn, "INSERT INTO users (name, role, password_hash, created) VALUES ($1, $2, $3, $4)",
        VALUES(as_text(user->name), role, as_text(user->password_hash), as_integer(user->created)));
}

void store_remove_user(struct txn *txn, int64_t id)
{
    db_run(txn, "DELETE FROM users WHERE id = $1", VALUES(as_integer(id)));
}

int64_t store_count_admins(struct txn *txn)
{
    return db_number(txn, "SELECT count(*) FROM users WHERE role = 'admin'", NO_VALUES);
}

static struct db_value as_hash(const struct secret_hash *hash)
{
    return as_blob((struct span){(const char *)hash->bytes, sizeof hash->bytes});
}

void store_add_credential(struct txn *txn, struct credential *credential, struct secret_hash hash)
{
    credential->created = clock_now();
    credential->id =
        db_insert(txn,
                  "INSERT INTO credentials (kind, hash, user_id, label, created, expires, scope)"
                  " VALUES ($1, $2, $3, $4, $5, $6, $7)",
                  VALUES(as_text(kind_names[credential->kind]), as_hash(&hash),
                         as_integer(credential->user.id), as_text(credential->label),
                         as_integer(credential->created), as_optional(credential->expires),
                         as_text(credential->is_for_metrics ? "metrics" : NULL)));
}

static struct credential read_credential(enum credential_kind kind, const struct db_value *row)
{
    return (struct credential){
        .id = row[0].integer,
        .kind = kind,
        .label = row[1].text,
        .created = row[2].integer,
        .expires = row[3].integer,
        .is_for_metrics = row[4].text != NULL,
        .user = read_user(row + 5),
    };
}

bool store_find_credential(struct txn *txn, enum credential_kind kind, struct secret_hash hash,
                           struct credential *credential)
{
    const struct db_value *row = db_row(
        txn,
        SELECT_CREDENTIALS " WHERE kind = $1 AND hash = $2 AND (expires IS NULL OR expires > $3)",
        VALUES(as_text(kind_names[kind]), as_hash(&hash), as_integer(txn->now)));

    if (row)
        *credential = read_credential(kind, row);
    return row != NULL;
}

credential_list store_list_tokens(struct txn *txn, int64_t first_id, size_t limit)
{
    db_rows rows =
        db_query(txn,
                 SELECT_CREDENTIALS
                 " WHERE kind = 'token' AND credentials.id >= $1 ORDER BY credentials.id LIMIT $2",
                 VALUES(as_integer(first_id), as_integer((int64_t)limit)));
    credential_list tokens = {0};

    for (size_t i = 0; i < rows.count; i++)
        LIST_ADD(txn->arena, &tokens, read_credential(CREDENTIAL_TOKEN, rows.items[i]));
    return tokens;
}

void store_relabel_credential(struct txn *txn, int64_t id, const char *label)
{
    db_run(txn, "UPDATE credentials SET label = $1 WHERE id = $2",
           VALUES(as_text(label), as_integer(id)));
}

void store_remove_sessions(struct txn *txn, int64_t user_id)
{
    db_run(txn, "DELETE FROM credentials WHERE kind = 'session' AND user_id = $1",
           VALUES(as_integer(user_id)));
}

void store_remove_credential(struct txn *txn, int64_t id)
{
    db_run(txn, "DELETE FROM credentials WHERE id = $1", VALUES(as_integer(id)));
}

void store_remove_expired_credentials(struct txn *txn)
{
    db_run(txn, "DELETE FROM credentials WHERE expires <= $1", VALUES(as_integer(txn->now)));
}
