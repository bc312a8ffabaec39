/* /audit: what people did, and whether that record is whole. */
#include "store/audit.h"

#include "api/context.h"
#include "api/handlers.h"
#include "api/input.h"
#include "base/json.h"

static json_t *entry_json(const struct audit_entry *entry)
{
    const struct member members[] = {
        {"id", json_id(entry->id)},
        {"at", json_time(entry->at)},
        {"actor", json_text(entry->actor)},
        {"action", json_text(entry->action)},
        {"subject", json_text(entry->subject)},
        {"detail", json_text(entry->detail)},
        {"hash", json_text(entry->hash)},
    };
    return JSON_OBJECT_OF(members);
}

void audit_list(struct exchange *exchange)
{
    struct audit_filter filter = {
        .actor = query_text(exchange, "actor"),
        .action = query_text(exchange, "action"),
        .subject = query_text(exchange, "subject"),
    };
    struct page page;

    if (!page_read(exchange, &page) || !query_time(exchange, "from", &filter.from) ||
        !query_time(exchange, "to", &filter.to))
        return;
    filter.before_id = page.cursor[0];

    audit_entries entries = store_find_audit(exchange->txn, &filter, page.limit + 1);
    for (size_t i = 0; i < entries.count && page_has_room(&page); i++)
        page_add(exchange, &page, entry_json(&entries.items[i]), entries.items[i].id, 0);
    respond_page(exchange, &page);
}

void audit_verify(struct exchange *exchange)
{
    struct store *store = exchange->api->setup.store;
    struct audit_walk walk = {.wanted_hash = query_text(exchange, "hash")};

    while (!walk.has_ended) {
        struct txn *txn = store_read_begin(store);

        if (txn)
            store_walk_audit(txn, &walk);
        if (!txn || !store_read_end(store, txn)) {
            respond_unavailable(exchange);
            return;
        }
    }

    const struct member members[] = {
        {"sound", json_boolean(!*walk.fault.text)},
        {"fault", json_text(*walk.fault.text ? walk.fault.text : NULL)},
        {"entries", json_integer(walk.id)},
        {"hash", json_text(walk.id ? walk.hash : NULL)},
    };
    respond_json(exchange, 200, JSON_OBJECT_OF(members));
}
