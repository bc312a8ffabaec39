#include "formats/fetch.h"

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

void emit_fetches(struct emitter *out, const char *key, const fetch_list *fetches)
{
    emit_array(out, key);
    for (size_t i = 0; i < fetches->count; i++) {
        const struct fetch *fetch = &fetches->items[i];

        emit_object(out, NULL);
        emit_text(out, "uri", fetch->uri);
        emit_text(out, "purpose", fetch_purpose_names[fetch->purpose]);
        emit_text(out, "state", fetch_state_names[fetch->state]);
        emit_text(out, "detail", fetch->detail);
        emit_time(out, "fetched", fetch->fetched);
        emit_object_end(out);
    }
    emit_array_end(out);
}
