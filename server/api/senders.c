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

static bool find_one(struct txn *txn, struct sender_filter filter, struct sender *sender)
{
    sender_list found = store_find_senders(txn, filter, 1);

    if (found.count)
        *sender = found.items[0];
    return found.count > 0;
}

static bool sender_from_path(struct exchange *exchange, struct txn *txn, struct sender *sender)
{
    int64_t id = path_id(exchange, 0);

    return (id && find_one(txn, (struct sender_filter){.id = id}, sender)) ||
           respond_problem(exchange, 404, "There is no such sender.");
}

static bool check_unique(struct txn *txn, const struct sender *sender, struct error *error)
{
    struct sender other;

    if (find_one(txn, (struct sender_filter){.identity = sender->identity}, &other) &&
        other.id != sender->id)
        return error_set(error, "%s is already registered.", other.identity);
    if (sender->secret.user &&
        find_one(txn, (struct sender_filter){.digest_user = sender->secret.user}, &other) &&
        other.id != sender->id)
        return error_set(error, "%s already has the username %s.", other.identity,
                         other.secret.user);
    return true;
}

static void save(struct exchange *exchange, struct txn *txn, struct sender *sender)
{
    store_audit(txn, exchange->credential.user.name, sender->id ? "sender.change" : "sender.create",
                sender->identity, NULL);
    store_save_sender(txn, sender);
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
        save(exchange, txn, &sender);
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

static bool read_row(struct import *import, struct txn *txn, const struct sheet_row *row,
                     struct error *error)
{
    struct arena *arena = import->exchange->arena;
    json_t *changes = sender_sheet_row(&import->sheet, row, error);
    const char *identity = json_string_value(json_object_get(changes, "identity"));
    struct sender sender = sender_blank();

    if (identity)
        find_one(txn, (struct sender_filter){.identity = identity}, &sender);

    bool is_sound =
        changes &&
        sender_apply(&sender, arena, changes, import->exchange->api->setup.domain, error) &&
        check_first_use(import, "identity", identity_key(arena, sender.identity), row->number,
                        error) &&
        (!sender.secret.user ||
         check_first_use(import, "username", sender.secret.user, row->number, error)) &&
        check_unique(txn, &sender, error);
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

    for (size_t i = 0; i < import->sheet.rows.count; i++) {
        if (!read_row(import, txn, &import->sheet.rows.items[i], &error))
            add_error(import, import->sheet.rows.items[i].number, error.text);
    }
    if (import->sheet.broken_row)
        add_error(import, import->sheet.broken_row, "A quote is opened and never closed.");
    if (!import->errors || json_array_size(import->errors) || arena_failed(exchange->arena)) {
        respond_errors(import);
        return;
    }

    for (size_t i = 0; i < import->senders.count; i++) {
        changed += import->senders.items[i].id != 0;
        save(exchange, txn, &import->senders.items[i]);
    }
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
    json_decref(import.rows_by_key);
    json_decref(import.errors);
}
