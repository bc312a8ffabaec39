/* /tokens: the secrets with which programs act as a user. */
#include "api/handlers.h"
#include "api/input.h"
#include "api/secrets.h"
#include "base/text.h"
#include "store/audit.h"

enum { TEXT_LIMIT = 200 };

static json_t *token_json(const struct credential *token)
{
    const struct member members[] = {
        {"id", json_id(token->id)},
        {"user", json_text(token->user.name)},
        {"label", json_text(token->label)},
        {"scope", json_text(token->is_for_metrics ? "metrics" : "all")},
        {"created", json_time(token->created)},
    };

    return JSON_OBJECT_OF(members);
}

static void audit(struct exchange *exchange, const char *action, const struct credential *token)
{
    store_audit(exchange->txn, exchange->credential.user.name, action, token->user.name,
                token->label);
}

static bool token_from_path(struct exchange *exchange, struct credential *token)
{
    credential_list found = store_list_tokens(exchange->txn, path_id(exchange, 0), 1);

    if (found.count == 0 || found.items[0].id != path_id(exchange, 0)) {
        respond_problem(exchange, 404, "There is no such token.");
        return false;
    }
    *token = found.items[0];
    return true;
}

void tokens_create(struct exchange *exchange)
{
    struct credential token = {.kind = CREDENTIAL_TOKEN};
    struct secret secret = secret_new();
    const char *name = NULL;
    const char *scope = NULL;

    if (!input_text(exchange, "user", REQUIRED, TEXT_LIMIT, &name) ||
        !input_text(exchange, "label", OPTIONAL, TEXT_LIMIT, &token.label) ||
        !input_choice(exchange, "scope", OPTIONAL, (const char *const[]){"all", "metrics", NULL},
                      &scope))
        return;
    token.is_for_metrics = text_equal(scope, "metrics");
    if (!store_find_user(exchange->txn, name, &token.user)) {
        respond_problem(exchange, 422, "There is no user %s.", name);
        return;
    }
    store_add_credential(exchange->txn, &token, secret_hash(span_of(secret.text)));
    audit(exchange, "token.create", &token);
    respond_json(exchange, 201, json_put(token_json(&token), "token", json_text(secret.text)));
}

void tokens_list(struct exchange *exchange)
{
    struct page page;

    if (!page_read(exchange, &page))
        return;

    credential_list tokens = store_list_tokens(exchange->txn, page.cursor[0] + 1, page.limit + 1);
    for (size_t i = 0; i < tokens.count && page_has_room(&page); i++)
        page_add(exchange, &page, token_json(&tokens.items[i]), tokens.items[i].id, 0);
    respond_page(exchange, &page);
}

void tokens_change(struct exchange *exchange)
{
    struct credential token;

    if (!token_from_path(exchange, &token) ||
        !input_text(exchange, "label", REQUIRED, TEXT_LIMIT, &token.label))
        return;
    store_relabel_credential(exchange->txn, token.id, token.label);
    audit(exchange, "token.label", &token);
    respond_json(exchange, 200, token_json(&token));
}

void tokens_delete(struct exchange *exchange)
{
    struct credential token;

    if (!token_from_path(exchange, &token))
        return;
    store_remove_credential(exchange->txn, token.id);
    audit(exchange, "token.delete", &token);
    respond_empty(exchange);
}
