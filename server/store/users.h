/* The people who may sign in, and the secrets by which they are known. No secret is kept in clear.
 */
#pragma once

#include "store/store.h"

/* Each role has the rights of those before it. */
enum role {
    ROLE_NONE, /* not signed in */
    ROLE_CALL_TAKER,
    ROLE_SUPERVISOR,
    ROLE_ADMIN,
};

extern const char *const role_names[];

struct user {
    int64_t id;
    const char *name;
    enum role role;
    const char *password_hash;
    int64_t created;
};

typedef LIST_OF(struct user) user_list;

enum { USER_NAME_LIMIT = 64 };

/* One line without a slash, and no number, since a path takes either a name or an id. */
bool user_name_is_sound(const char *name);

/* For a tool beside the server: whether the database in that folder has the user. */
bool store_check_user(struct store_place place, const char *name, struct error *error);

/* Names match in any letter case. */
bool store_find_user(struct txn *txn, const char *name, struct user *user);
bool store_get_user(struct txn *txn, int64_t id, struct user *user);
user_list store_list_users(struct txn *txn, int64_t after_id, size_t limit);

/* Adds the user if it has no id yet, or else changes its role and password. */
void store_save_user(struct txn *txn, struct user *user);

/* With their tokens and sessions. */
void store_remove_user(struct txn *txn, int64_t id);

int64_t store_count_admins(struct txn *txn);

enum credential_kind {
    CREDENTIAL_TOKEN,
    CREDENTIAL_SESSION,
};

struct secret_hash {
    unsigned char bytes[32];
};

struct credential {
    int64_t id;
    enum credential_kind kind;
    struct user user;
    const char *label;
    bool is_for_metrics; /* alone */
    int64_t created;
    int64_t expires; /* 0 is never */
};

void store_add_credential(struct txn *txn, struct credential *credential, struct secret_hash hash);

/* Finds none that has expired. */
bool store_find_credential(struct txn *txn, enum credential_kind kind, struct secret_hash hash,
                           struct credential *credential);

typedef LIST_OF(struct credential) credential_list;

/* Tokens from `first_id` on, oldest first. */
credential_list store_list_tokens(struct txn *txn, int64_t first_id, size_t limit);
void store_relabel_credential(struct txn *txn, int64_t id, const char *label);

void store_remove_sessions(struct txn *txn, int64_t user_id);
void store_remove_credential(struct txn *txn, int64_t id);
void store_remove_expired_credentials(struct txn *txn);
