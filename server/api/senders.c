/* /senders: the devices that the centre knows, one at a time or from a spreadsheet. */
#include "store/senders.h"
#include "api/handlers.h"
#include "api/input.h"
#include "base/text.h"
#include "formats/sender_sheet.h"
#include "store/audit.h"

enum { MOST_ERRORS = 100 };

static json_t *shown(struct arena *arena, const struct sender *sender)
{
    const char *user = sender->secret.user;
    struct emitter out = {.arena = arena};

    emit_object(&out, NULL);
    emit_sender_members(&out, sender);
    emit_object_end(&out);
    return json_put(emitted_json(&out), "credential",
                    user ? json_pack("{s:s}", "username", user) : json_null());
}

static const struct sender *find_one(struct txn *txn, struct sender_filter filter)
{
    return store_find_senders(txn, filter, 1).items;
}

static bool sender_from_path(struct exchange *exchange, struct txn *txn, struct sender *sender)
{
    int64_t id = path_id(exchange, 0);
    const struct sender *found = id ? find_one(txn, (struct sender_filter){.id = id}) : NULL;

    if (!found)
        return respond_problem(exchange, 404, "There is no such sender.");
    *sender = *found;
    return true;
}

/* The other two are those that have its identity and its username now, or NULL. */
static bool check_rivals(const struct sender *sender, const struct sender *by_identity,
                         const struct sender *by_user, struct error *error)
{
    if (by_identity && by_identity->id != sender->id)
        return error_set(error, "%s is already registered.", by_identity->identity);
    if (by_user && by_user->id != sender->id)
        return error_set(error, "%s already has the username %s.", by_user->identity,
                         by_user->secret.user);
    return true;
}

static bool check_unique(struct txn *txn, const struct sender *sender, struct error *error)
{
    const char *user = sender->secret.user;

    return check_rivals(sender, find_one(txn, (struct sender_filter){.identity = sender->identity}),
                        user ? find_one(txn, (struct sender_filter){.digest_user = user}) : NULL,
                        error);
}

static void save(struct exchange *exchange, struct txn *txn, struct sender *senders, size_t count)
{
    audit_entries deeds = {0};

    for (size_t i = 0; i < count; i++) {
        struct audit_entry deed = {.actor = exchange->credential.user.name,
                                   .action = senders[i].id ? "sender.change" : "sender.create",
                                   .subject = senders[i].identity};

        LIST_ADD(txn_arena(txn), &deeds, deed);
    }
    store_audit_all(txn, deeds.items, deeds.count);
    store_save_senders(txn, senders, count);
}

/* The response waits until intake knows of the change. */
static void write_and_reload(struct exchange *exchange,
                             void (*work)(struct txn *txn, void *context), void *context)
{
    const struct api_setup *setup = &exchange->api->setup;

    if (!store_write(setup->store, work, context))
        respond_unavailable(exchange);
    else if (exchange->status < 300 &&
             !registry_reload(intake_registry(setup->intake), setup->store))
        respond_problem(
            exchange, 500,
            "The change is stored, but calls will not see it until the next change or restart.");
}

static void put(struct txn *txn, void *context)
{
    struct exchange *exchange = context;
    bool is_new = !exchange->variables[0];
    struct sender sender = sender_blank();
    struct error error;

    if (!is_new && !sender_from_path(exchange, txn, &sender))
        return;
    if (!sender_apply(&sender, exchange->arena, exchange->input, exchange->api->setup.domain,
                      &error)) {
        respond_problem(exchange, 422, "%s", error.text);
    } else if (!check_unique(txn, &sender, &error)) {
        respond_problem(exchange, 409, "%s", error.text);
    } else {
        save(exchange, txn, &sender, 1);
        respond_json(exchange, is_new ? 201 : 200, shown(exchange->arena, &sender));
    }
}

void senders_put(struct exchange *exchange)
{
    write_and_reload(exchange, put, exchange);
}

static void remove_sender(struct txn *txn, void *context)
{
    struct exchange *exchange = context;
    struct sender sender = sender_blank();

    if (!sender_from_path(exchange, txn, &sender))
        return;
    store_remove_sender(txn, sender.id);
    store_audit(txn, exchange->credential.user.name, "sender.delete", sender.identity, NULL);
    respond_empty(exchange);
}

void senders_delete(struct exchange *exchange)
{
    write_and_reload(exchange, remove_sender, exchange);
}

void senders_get(struct exchange *exchange)
{
    struct sender sender = sender_blank();

    if (sender_from_path(exchange, exchange->txn, &sender))
        respond_json(exchange, 200, shown(exchange->arena, &sender));
}

void senders_list(struct exchange *exchange)
{
    struct page page;

    if (!page_read(exchange, &page))
        return;

    struct sender_filter filter = {.identity = query_text(exchange, "identity"),
                                   .after_id = page.cursor[0]};
    sender_list senders = store_find_senders(exchange->txn, filter, page.limit + 1);
    for (size_t i = 0; i < senders.count && page_has_room(&page); i++)
        page_add(exchange, &page, shown(exchange->arena, &senders.items[i]), senders.items[i].id,
                 0);
    respond_page(exchange, &page);
}

struct import {
    struct exchange *exchange;
    struct sheet sheet;
    struct registry *known; /* read at once, since calls wait while the import runs */
    sender_list senders;
    json_t *rows_by_key; /* of the identities and usernames so far */
    json_t *errors;
};

static void add_error(struct import *import, size_t row, const char *detail)
{
    const char *repaired = text_repair(import->exchange->arena, span_of(detail)).data;

    if (json_array_size(import->errors) < MOST_ERRORS)
        import->errors = json_append(
            import->errors, json_pack("{s:I, s:s}", "row", (json_int_t)row, "detail", repaired));
}

static bool check_first_use(struct import *import, const char *what, const char *value, size_t row,
                            struct error *error)
{
    const char *key = arena_format(import->exchange->arena, "%s %s", what, value);
    const json_t *earlier = json_object_get(import->rows_by_key, key);

    if (earlier)
        return error_set(error, "Row %d has the same %s.", (int)json_integer_value(earlier), what);
    return json_object_set_new(import->rows_by_key, key, json_integer((json_int_t)row)) == 0 ||
           error_no_memory(error);
}

static const struct sender *find_known(const struct import *import, enum registry_index index,
                                       const char *key)
{
    return key ? registry_find(import->known, import->exchange->arena, index, key) : NULL;
}

static bool read_row(struct import *import, const struct sheet_row *row, struct error *error)
{
    struct arena *arena = import->exchange->arena;
    json_t *changes = sender_sheet_row(&import->sheet, row, error);
    const char *identity = json_string_value(json_object_get(changes, "identity"));
    const struct sender *known = find_known(import, BY_IDENTITY, identity);
    struct sender sender = known ? *known : sender_blank();

    bool is_sound =
        changes &&
        sender_apply(&sender, arena, changes, import->exchange->api->setup.domain, error) &&
        check_first_use(import, "identity", identity_key(arena, sender.identity), row->number,
                        error) &&
        (!sender.secret.user ||
         check_first_use(import, "username", sender.secret.user, row->number, error)) &&
        check_rivals(&sender, find_known(import, BY_IDENTITY, sender.identity),
                     find_known(import, BY_DIGEST_USER, sender.secret.user), error);
    json_decref(changes);
    LIST_ADD(arena, &import->senders, sender);
    return is_sound;
}

static void respond_errors(struct import *import)
{
    struct exchange *exchange = import->exchange;

    respond_problem(exchange, 422,
                    "Nothing was imported: \"errors\" says what is wrong in each row.");
    exchange->content =
        json_finish(exchange->arena, json_put(json_stored(exchange->content.data), "errors",
                                              json_incref(import->errors)));
}

/* Every row is checked before any is written. */
static void import_rows(struct txn *txn, void *context)
{
    struct import *import = context;
    struct exchange *exchange = import->exchange;
    struct error error;
    json_int_t changed = 0;

    import->known = registry_read(txn);
    if (!import->known) {
        respond_unavailable(exchange);
        return;
    }
    for (size_t i = 0; i < import->sheet.rows.count; i++) {
        if (!read_row(import, &import->sheet.rows.items[i], &error))
            add_error(import, import->sheet.rows.items[i].number, error.text);
    }
    if (import->sheet.broken_row)
        add_error(import, import->sheet.broken_row, "A quote is opened and never closed.");
    if (!import->errors || json_array_size(import->errors) || arena_failed(exchange->arena)) {
        respond_errors(import);
        return;
    }

    for (size_t i = 0; i < import->senders.count; i++)
        changed += import->senders.items[i].id != 0;
    save(exchange, txn, import->senders.items, import->senders.count);
    respond_json(exchange, 200,
                 json_pack("{s:I, s:I, s:s?}", "created",
                           (json_int_t)import->senders.count - changed, "changed", changed,
                           "warning",
                           import->sheet.is_guessed ? "The file is not Unicode and was read as "
                                                      "Windows-1252. Check its accented letters."
                                                    : NULL));
}

void senders_import(struct exchange *exchange)
{
    struct import import = {
        .exchange = exchange, .rows_by_key = json_object(), .errors = json_array()};
    struct error error;

    if (!sheet_read(exchange->arena, buffer_span(&exchange->body), SENDER_SHEET_KEY,
                    &import.sheet)) {
        respond_problem(exchange, 422,
                        "No row has the heading \"" SENDER_SHEET_KEY "\". Is the file CSV?");
    } else if (!sender_sheet_check_header(&import.sheet, &error)) {
        add_error(&import, import.sheet.header.number, error.text);
        respond_errors(&import);
    } else {
        write_and_reload(exchange, import_rows, &import);
    }
    registry_free(import.known);
    json_decref(import.rows_by_key);
    json_decref(import.errors);
}
