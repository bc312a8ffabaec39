/* /calls: the call log. */
#include <inttypes.h>

#include "api/filters.h"
#include "api/handlers.h"
#include "api/input.h"
#include "store/calls.h"

void calls_list(struct exchange *exchange)
{
    struct call_filter filter;
    struct page page;

    if (!page_read(exchange, &page) || !call_filter_read(exchange, &filter))
        return;
    filter.before_id = page.cursor[0];

    call_summaries calls = store_find_calls(exchange->txn, &filter, page.limit + 1);
    for (size_t i = 0; i < calls.count && page_has_room(&page); i++)
        page_add(exchange, &page, store_call_json(exchange->txn, &calls.items[i]),
                 calls.items[i].outcome.id, 0);
    respond_page(exchange, &page);
}

bool call_from_path(struct exchange *exchange, struct call_summary *call)
{
    struct call_filter filter = {.id = path_id(exchange, 0)};
    call_summaries found = store_find_calls(exchange->txn, &filter, filter.id ? 1 : 0);

    if (found.count == 0) {
        respond_problem(exchange, 404, "There is no such call.");
        return false;
    }
    *call = found.items[0];
    return true;
}

void calls_get(struct exchange *exchange)
{
    struct call_summary call;

    if (call_from_path(exchange, &call))
        respond_json(exchange, 200, store_call_json(exchange->txn, &call));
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
