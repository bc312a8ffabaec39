/* /centres: the directory of those to which call takers may transfer. */
#include "store/centres.h"

#include "api/handlers.h"
#include "api/input.h"
#include "base/json.h"
#include "store/audit.h"

enum { NAME_LIMIT = 100 };

static json_t *centre_json(const struct centre *centre)
{
    return json_pack("{s:o, s:s, s:s}", "id", json_id(centre->id), "name", centre->name, "uri",
                     centre->uri);
}

static bool centre_from_path(struct exchange *exchange, struct centre *centre)
{
    centre_list found = store_list_centres(exchange->txn, path_id(exchange, 0) - 1, 1);

    if (found.count == 0 || found.items[0].id != path_id(exchange, 0)) {
        respond_problem(exchange, 404, "There is no such centre.");
        return false;
    }
    *centre = found.items[0];
    return true;
}

static void save(struct exchange *exchange, struct centre *centre)
{
    enum need need = centre->id ? OPTIONAL : REQUIRED;
    struct centre other;

    if (!input_only(exchange, (const char *const[]){"name", "uri", NULL}) ||
        !input_text(exchange, "name", need, NAME_LIMIT, &centre->name) ||
        !input_sip_uri(exchange, "uri", need, &centre->uri))
        return;
    if (store_find_centre(exchange->txn, centre->uri, &other) && other.id != centre->id) {
        respond_problem(exchange, 409, "%s already has that URI.", other.name);
        return;
    }
    store_save_centre(exchange->txn, centre);
    store_audit(exchange->txn, exchange->credential.user.name,
                need == REQUIRED ? "centre.create" : "centre.change", centre->name, centre->uri);
    respond_json(exchange, need == REQUIRED ? 201 : 200, centre_json(centre));
}

void centres_list(struct exchange *exchange)
{
    struct page page;

    if (!page_read(exchange, &page))
        return;

    centre_list centres = store_list_centres(exchange->txn, page.cursor[0], page.limit + 1);
    for (size_t i = 0; i < centres.count && page_has_room(&page); i++)
        page_add(exchange, &page, centre_json(&centres.items[i]), centres.items[i].id, 0);
    respond_page(exchange, &page);
}

void centres_create(struct exchange *exchange)
{
    save(exchange, &(struct centre){0});
}

void centres_change(struct exchange *exchange)
{
    struct centre centre;

    if (centre_from_path(exchange, &centre))
        save(exchange, &centre);
}

void centres_delete(struct exchange *exchange)
{
    struct centre centre;

    if (!centre_from_path(exchange, &centre))
        return;
    store_remove_centre(exchange->txn, centre.id);
    store_audit(exchange->txn, exchange->credential.user.name, "centre.delete", centre.name,
                centre.uri);
    respond_empty(exchange);
}
