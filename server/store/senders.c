#include "store/senders.h"

#include "base/text.h"
#include "formats/civic.h"
#include "store/nodes.h"
#include "store/query.h"

#define COLUMNS                                                                                    \
    "identity, name, lat, lon, radius, address, contacts, notes, digest_user, digest_md5, "        \
    "digest_sha256, civic"
#define PLACES "$1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13"

static pair_list read_contacts(struct arena *arena, const char *text)
{
    json_t *array = json_stored(text);
    pair_list contacts = {0};

    for (size_t i = 0; i < json_array_size(array); i++) {
        const json_t *item = json_array_get(array, i);
        struct pair contact = {
            text_keep(arena, span_of(json_string_value(json_object_get(item, "name")))),
            text_keep(arena, span_of(json_string_value(json_object_get(item, "phone"))))};

        LIST_ADD(arena, &contacts, contact);
    }
    json_decref(array);
    return contacts;
}

static pair_list read_civic(struct arena *arena, const char *text)
{
    json_t *object = json_stored(text);
    pair_list civic = {0};

    civic_from_json(&civic, arena, object, &(struct error){0});
    json_decref(object);
    return civic;
}

static struct sender read_sender(struct arena *arena, const struct db_value *column)
{
    struct sender sender;

    sender.identity = column++->text;
    sender.name = column++->text;
    sender.position.lat = column++->real;
    sender.position.lon = column++->real;
    sender.radius = column++->real;
    sender.address = column++->text;
    sender.contacts = read_contacts(arena, column++->text);
    sender.notes = column++->text;
    sender.secret.user = column++->text;
    sender.secret.md5 = column++->text;
    sender.secret.sha256 = column++->text;
    sender.civic = read_civic(arena, column++->text);
    sender.id = column->integer;
    return sender;
}

sender_list store_find_senders(struct txn *txn, struct sender_filter filter, size_t limit)
{
    struct query query = query_begin(txn, "SELECT " COLUMNS ", id FROM senders");
    sender_list senders = {0};

    query_filter(&query, "id = $", as_optional(filter.id));
    query_filter(&query, "identity_key = $",
                 as_text(filter.identity ? identity_key(txn->arena, filter.identity) : NULL));
    query_filter(&query, "digest_user = $", as_text(filter.digest_user));
    query_filter(&query, "id > $", as_optional(filter.after_id));

    db_rows rows = query_finish(&query, "id", limit);
    for (size_t i = 0; i < rows.count; i++)
        LIST_ADD(txn->arena, &senders, read_sender(txn->arena, rows.items[i]));
    return senders;
}

static void save_sender(struct txn *txn, struct sender *sender)
{
    struct emitter contacts = {.arena = txn->arena};
    struct emitter civic = {.arena = txn->arena};

    emit_pairs(&contacts, NULL, &sender->contacts, "name", "phone");
    emit_pairs_object(&civic, NULL, &sender->civic);

    const struct db_value values[] = {
        as_text(sender->identity),
        as_text(sender->name),
        as_real(sender->position.lat),
        as_real(sender->position.lon),
        as_real(sender->radius),
        as_text(sender->address),
        as_text(emitted_text(&contacts)),
        as_text(sender->notes),
        as_text(sender->secret.user),
        as_text(sender->secret.md5),
        as_text(sender->secret.sha256),
        as_text(emitted_text(&civic)),
        as_text(identity_key(txn->arena, sender->identity)),
        as_integer(sender->id),
    };

    if (sender->id)
        db_run(txn, "UPDATE senders SET (" COLUMNS ", identity_key) = (" PLACES ") WHERE id = $14",
               (struct db_values){values, COUNT_OF(values)});
    else
        sender->id =
            db_insert(txn, "INSERT INTO senders (" COLUMNS ", identity_key) VALUES (" PLACES ")",
                      (struct db_values){values, COUNT_OF(values) - 1});
}

void store_save_senders(struct txn *txn, struct sender *senders, size_t count)
{
    store_raise_edition(txn, EDITION_OF_SENDERS);
    for (size_t i = 0; i < count; i++)
        save_sender(txn, &senders[i]);
}

void store_remove_sender(struct txn *txn, int64_t id)
{
    store_raise_edition(txn, EDITION_OF_SENDERS);
    db_run(txn, "DELETE FROM senders WHERE id = $1", VALUES(as_integer(id)));
}
