#include "formats/call_words.h"

#include "base/text.h"

#define TEXT_LIMIT (2 * KIB)
#define WORDS_LIMIT (16 * KIB)

static void add(struct buffer *words, const char *text)
{
    if (!text || words->size >= WORDS_LIMIT)
        return;
    buffer_add(words, text_clip(span_of(text), TEXT_LIMIT));
    buffer_add_byte(words, '\n');
}

static void add_values(struct buffer *words, const pair_list *pairs)
{
    for (size_t i = 0; i < pairs->count; i++)
        add(words, pairs->items[i].value);
}

static void add_info(struct buffer *words, const struct cap_info *info)
{
    add(words, info->event);
    add(words, info->sender_name);
    add(words, info->headline);
    add(words, info->description);
    add(words, info->instruction);
    add(words, info->contact);
    add_values(words, &info->parameters);
    for (size_t i = 0; i < info->areas.count; i++)
        add(words, info->areas.items[i].description);
}

const char *call_words(const struct call *call)
{
    const struct alert *alert = call->alert;
    struct buffer words = {0};

    add(&words, call_title(call));
    add(&words, call_sender(call));
    add(&words, text_equal(call->request.from, call_sender(call)) ? NULL : call->request.from);
    add(&words, call->registered ? call->registered->name : NULL);
    add(&words, call->text);
    for (size_t i = 0; i < call->locations.count; i++)
        add(&words, call->locations.items[i].address);
    if (alert) {
        add(&words, alert->identifier);
        add(&words, alert->note);
        for (size_t i = 0; i < alert->infos.count; i++)
            add_info(&words, &alert->infos.items[i]);
    }
    for (size_t i = 0; i < call->data.count; i++)
        add_values(&words, &call->data.items[i].fields);
    return buffer_move(&words, call->arena).data;
}
