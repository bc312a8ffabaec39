/* /calls: the call log. */
#include <inttypes.h>

#include "api/handlers.h"
#include "api/input.h"
#include "store/calls.h"

void calls_list(struct exchange *exchange)
{
    struct call_filter filter = {.request_id = query_text(exchange, "call_id")};
    struct page page;

    if (!page_read(exchange, &page) || !query_id(exchange, "incident_id", &filter.incident_id))
        return;
    filter.before_id = page.cursor[0];

    id_list ids = store_find_calls(exchange->txn, &filter, page.limit + 1);
    for (size_t i = 0; i < ids.count && page_has_room(&page); i++)
        page_add(exchange, &page, store_call_json(exchange->txn, ids.items[i]), ids.items[i], 0);
    respond_page(exchange, &page);
}

void calls_get(struct exchange *exchange)
{
    json_t *call = store_call_json(exchange->txn, path_id(exchange, 0));

    if (call)
        respond_json(exchange, 200, call);
    else
        respond_problem(exchange, 404, "There is no such call.");
}

void calls_get_raw(struct exchange *exchange)
{
    int64_t id = path_id(exchange, 0);
    struct span raw;

    if (store_call_raw(exchange->txn, id, &raw))
        respond_download(exchange, arena_format(exchange->arena, "call-%" PRId64 ".txt", id), raw);
    else
        respond_problem(exchange, 404, "There is no such call.");
}

static const char *extension_for(struct span content)
{
    static const struct pair passive_formats[] = {
        {"\x89PNG", "png"}, {"\xFF\xD8\xFF", "jpg"}, {"GIF8", "gif"},
        {"ID3", "mp3"},     {"OggS", "ogg"},
    };

    for (size_t i = 0; i < COUNT_OF(passive_formats); i++) {
        if (span_starts_with(content, passive_formats[i].name))
            return passive_formats[i].value;
    }
    return "bin";
}

/* The sender chooses neither the type nor the name, so the file cannot pass for a program. */
void calls_get_resource(struct exchange *exchange)
{
    int64_t id = path_id(exchange, 0);
    int64_t number = path_id(exchange, 1);
    struct span content;

    if (store_call_resource(exchange->txn, id, number, &content))
        respond_download(exchange,
                         arena_format(exchange->arena, "call-%" PRId64 "-%" PRId64 ".%s", id,
                                      number, extension_for(content)),
                         content);
    else
        respond_problem(exchange, 404, "The call has no such embedded resource.");
}
