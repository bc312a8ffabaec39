#include "api/dispatch.h"

#include "api/presence.h"
#include "api/routes.h"
#include "api/secrets.h"
#include "base/text.h"
#include "formats/field.h"

static struct span bearer_token(const struct exchange *exchange)
{
    struct span authorization = span_of(exchange_header(exchange, "Authorization"));

    return span_take_prefix(&authorization, "Bearer ") ? span_trim(authorization) : span_of("");
}

static struct span session_cookie(const struct exchange *exchange)
{
    for (struct span cookies = span_of(exchange_header(exchange, "Cookie")); cookies.size;) {
        struct span cookie = span_trim(span_take_until(&cookies, ';'));

        if (span_take_prefix(&cookie, SESSION_COOKIE "="))
            return cookie;
    }
    return span_of("");
}

static bool comes_from_our_page(const struct exchange *exchange)
{
    const char *site = exchange_header(exchange, "Sec-Fetch-Site");
    struct span origin = span_of(exchange_header(exchange, "Origin"));

    if (site)
        return text_equal(site, "same-origin");
    if (origin.size == 0)
        return true; /* no browser: they all name the origin of a request that changes things */
    return (span_take_prefix(&origin, "https://") || span_take_prefix(&origin, "http://")) &&
           span_is(origin, span_of(exchange_header(exchange, "Host")).data);
}

/*
 * Against CSRF, beside the cookie's SameSite: the browser must say that our own page asks, and a
 * POST must be JSON or CSV, which no form can send. A token is never sent by a browser of its own
 * accord.
 */
static bool check_forgery(struct exchange *exchange)
{
    struct span type = field_value(span_of(exchange_header(exchange, "Content-Type")));
    const char *due_type = exchange->route->mode == UPLOADS ? "text/csv" : "application/json";

    if (text_equal(exchange->route->method, "GET") || bearer_token(exchange).size)
        return true;
    if (!comes_from_our_page(exchange))
        return respond_problem(exchange, 403, "The request comes from another site's page.");
    if (text_equal(exchange->method, "POST") && !span_is(type, due_type))
        return respond_problem(exchange, 415, "Send \"Content-Type: %s\".", due_type);
    return true;
}

static bool authorize(struct exchange *exchange, struct txn *txn)
{
    struct span token = bearer_token(exchange);
    enum credential_kind kind = token.size ? CREDENTIAL_TOKEN : CREDENTIAL_SESSION;
    struct credential *credential = &exchange->credential;

    if (exchange->route->role == ROLE_NONE)
        return true;
    exchange->secret_hash = secret_hash(token.size ? token : session_cookie(exchange));
    if (!store_find_credential(txn, kind, exchange->secret_hash, credential))
        return respond_problem(exchange, 401, "Sign in, or send \"Authorization: Bearer TOKEN\".");

    if (credential->is_for_metrics)
        return text_equal(exchange->route->path, "/metrics") ||
               respond_problem(exchange, 403, "This token is for /metrics alone.");
    presence_note(exchange->api->presence, credential->user.name);

    /* The handler may outlive this transaction. */
    credential->user.name = arena_copy(exchange->arena, span_of(credential->user.name));
    credential->user.password_hash = NULL;
    credential->label = NULL;
    if (credential->user.role < exchange->route->role)
        return respond_problem(exchange, 403, "This needs the role %s.",
                               role_names[exchange->route->role]);
    return true;
}

static bool parse_body(struct exchange *exchange)
{
    struct span body = span_trim(buffer_span(&exchange->body));
    json_error_t error;

    text_take_bom(&body);
    exchange->input = body.size ? json_loadb(body.data, body.size, JSON_REJECT_DUPLICATES, &error)
                                : json_object();
    if (!exchange->input && body.size)
        return respond_problem(exchange, 400, "The body is not JSON: %s (line %d).", error.text,
                               error.line);
    if (!json_is_object(exchange->input))
        return respond_problem(exchange, 400, "The body must be a JSON object.");
    return true;
}

static void run_handler(struct txn *txn, void *context)
{
    struct exchange *exchange = context;

    exchange->txn = txn;
    exchange->route->handle(exchange);
    exchange->txn = NULL;
}

void dispatch(struct exchange *exchange)
{
    struct store *store = exchange->api->setup.store;
    enum route_mode mode = exchange->route->mode;
    struct txn *txn = store_read_begin(store);

    if (!txn) {
        respond_unavailable(exchange);
        return;
    }

    bool admitted = authorize(exchange, txn) && check_forgery(exchange) &&
                    (mode == UPLOADS || parse_body(exchange));
    if (admitted && mode == READS)
        run_handler(txn, exchange);

    bool sound = store_read_end(store, txn);
    if (sound && admitted && mode == WRITES)
        sound = store_write(store, run_handler, exchange);
    if (sound && admitted && mode >= VISITS)
        run_handler(NULL, exchange);
    if (!sound)
        respond_unavailable(exchange);
}
