#include "formats/fetch.h"

#include "base/json.h"
#include "base/text.h"

const char *const fetch_purpose_names[] = {"alert", "location", "data", "certificate", NULL};
const char *const fetch_state_names[] = {"pending", "done", "failed", "refused", NULL};

struct fetch fetch_copy(struct arena *arena, const struct fetch *fetch)
{
    struct fetch copy = *fetch;

    copy.uri = arena_copy(arena, span_of(fetch->uri));
    copy.data_type = text_keep(arena, span_of(fetch->data_type));
    copy.detail = text_keep(arena, span_of(fetch->detail));
    copy.content_type = text_keep(arena, span_of(fetch->content_type));
    if (fetch->content.size)
        copy.content = arena_copy_bytes(arena, fetch->content);
    return copy;
}

const struct fetch *fetch_find(const fetch_list *fetches, const char *uri)
{
    for (size_t i = 0; i < fetches->count; i++) {
        if (text_equal(fetches->items[i].uri, uri))
            return &fetches->items[i];
    }
    return NULL;
}

bool fetches_await_alert(const fetch_list *fetches)
{
    for (size_t i = 0; i < fetches->count; i++) {
        if (fetches->items[i].purpose == FETCH_ALERT && fetches->items[i].state == FETCH_PENDING)
            return true;
    }
    return false;
}

json_t *fetches_json(const fetch_list *fetches)
{
    json_t *array = json_array();

    for (size_t i = 0; i < fetches->count; i++) {
        const struct fetch *fetch = &fetches->items[i];
        const struct member members[] = {
            {"uri", json_text(fetch->uri)},
            {"purpose", json_text(fetch_purpose_names[fetch->purpose])},
            {"state", json_text(fetch_state_names[fetch->state])},
            {"detail", json_text(fetch->detail)},
            {"fetched", json_time(fetch->fetched)},
        };

        array = json_append(array, JSON_OBJECT_OF(members));
    }
    return array;
}
