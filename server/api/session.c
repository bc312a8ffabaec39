/* /session: signing in to the console and out of it. */
#include <inttypes.h>

#include "api/dispatch.h"
#include "api/handlers.h"
#include "api/input.h"
#include "api/secrets.h"
#include "base/clock.h"
#include "base/limiter.h"
#include "base/log.h"
#include "base/text.h"
#include "store/audit.h"

enum { NAME_LIMIT = 200 };

/* Guesses are counted by address, and more strictly by name at that address. Not by name alone,
 * which would let a stranger lock a call taker out. */
struct guess {
    struct span address;
    struct span name_at_address;
};

static struct guess guess_at(struct exchange *exchange, const char *name)
{
    struct endpoint_text address =
        endpoint_format((struct endpoint){address_block(exchange->peer.address), 0});
    struct buffer key = {0};

    buffer_add_text(&key, address.text);
    size_t address_size = key.size;
    for (const char *c = name; *c; c++)
        buffer_add_byte(&key, ascii_lower(*c));

    struct span both = buffer_move(&key, exchange->arena);
    return (struct guess){span_limit(both, address_size), both};
}

static bool count_guess(struct exchange *exchange, struct guess guess)
{
    int64_t now = clock_monotonic();
    int64_t wait = limiter_take(exchange->api->guesses_by_address, guess.address, now);

    if (wait == 0)
        wait = limiter_take(exchange->api->guesses_by_name, guess.name_at_address, now);
    if (wait == 0)
        return true;

    const char *seconds = arena_format(exchange->arena, "%" PRId64, (wait + SECOND - 1) / SECOND);
    respond_problem(exchange, 429, "Too many attempts. Try again in %s s.", seconds);
    exchange_add_header(exchange, "Retry-After", seconds);
    return false;
}

/* A user that does not exist comes back with no password hash. */
static bool look_up(struct exchange *exchange, const char *name, struct user *user)
{
    struct store *store = exchange->api->setup.store;
    struct txn *txn = store_read_begin(store);

    if (txn && store_find_user(txn, name, user)) {
        user->name = arena_copy(exchange->arena, span_of(user->name));
        user->password_hash = arena_copy(exchange->arena, span_of(user->password_hash));
    }
    return (txn && store_read_end(store, txn)) || respond_unavailable(exchange);
}

static void set_cookie(struct exchange *exchange, const char *value, int64_t lifetime)
{
    bool secure = exchange->api->has_tls ||
                  span_starts_with(span_of(exchange_header(exchange, "Origin")), "https:");

    exchange_add_header(exchange, "Set-Cookie",
                        arena_format(exchange->arena,
                                     SESSION_COOKIE "=%s; Path=/; Max-Age=%" PRId64
                                                    "; HttpOnly; SameSite=Strict%s",
                                     value, lifetime / SECOND, secure ? "; Secure" : ""));
}

static void open_session(struct txn *txn, void *context)
{
    struct exchange *exchange = context;
    struct credential *session = &exchange->credential;
    int64_t lifetime = option_number(exchange->api->setup.http, "session_lifetime");
    struct secret secret = secret_new();
    struct user now;

    /* The password may have been changed while it was being checked. */
    if (!store_find_user(txn, session->user.name, &now) ||
        !text_equal(now.password_hash, session->user.password_hash)) {
        respond_problem(exchange, 401, "The name or the password is wrong.");
        return;
    }
    session->kind = CREDENTIAL_SESSION;
    session->expires = clock_now() + lifetime;
    store_add_credential(txn, session, secret_hash(span_of(secret.text)));
    store_audit(txn, session->user.name, "session.create", NULL,
                endpoint_format(exchange->peer).text);
    session_get(exchange);
    set_cookie(exchange, secret.text, lifetime);
}

void session_create(struct exchange *exchange)
{
    struct user *user = &exchange->credential.user;
    const char *name = "";
    const char *password = "";

    if (!input_text(exchange, "name", REQUIRED, NAME_LIMIT, &name) ||
        !input_password(exchange, REQUIRED, &password))
        return;

    struct guess guess = guess_at(exchange, name);
    if (!count_guess(exchange, guess) || !look_up(exchange, name, user))
        return;
    if (!password_matches(user->password_hash, password)) {
        /* A name that is no user's may be a password typed into the wrong field. */
        log_warning("a sign-in as %s from %s failed", user->name ? user->name : "an unknown user",
                    endpoint_format(exchange->peer).text);
        respond_problem(exchange, 401, "The name or the password is wrong.");
        return;
    }

    limiter_refund(exchange->api->guesses_by_address, guess.address);
    limiter_refund(exchange->api->guesses_by_name, guess.name_at_address);
    if (!store_write(exchange->api->setup.store, open_session, exchange))
        respond_unavailable(exchange);
}

void session_get(struct exchange *exchange)
{
    const struct credential *credential = &exchange->credential;
    const struct member members[] = {
        {"name", json_text(credential->user.name)},
        {"role", json_text(role_names[credential->user.role])},
        {"expires", json_time(credential->expires)},
        {"server_role", json_text(server_role_names[exchange->api->setup.routing->role])},
        {"domain", json_text(exchange->api->setup.domain)},
    };

    respond_json(exchange, 200, JSON_OBJECT_OF(members));
}

void session_delete(struct exchange *exchange)
{
    const struct credential *credential = &exchange->credential;

    if (credential->kind == CREDENTIAL_SESSION) {
        store_remove_credential(exchange->txn, credential->id);
        store_audit(exchange->txn, credential->user.name, "session.delete", NULL, NULL);
    }
    respond_empty(exchange);
    set_cookie(exchange, "", 0);
}
