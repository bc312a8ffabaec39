#include "base/pair.h"

#include "base/text.h"

const char *pair_find(const pair_list *pairs, const char *name, size_t index)
{
    for (size_t i = 0; i < pairs->count; i++) {
        if (text_same(pairs->items[i].name, name) && index-- == 0)
            return pairs->items[i].value ? pairs->items[i].value : "";
    }
    return NULL;
}

json_t *pairs_json(const pair_list *pairs, const char *name_key, const char *value_key)
{
    json_t *array = json_array();

    for (size_t i = 0; i < pairs->count; i++) {
        const struct pair *pair = &pairs->items[i];

        array = json_append(
            array, json_pack("{s:s?, s:s?}", name_key, pair->name, value_key, pair->value));
    }
    return array;
}

json_t *pairs_object_json(const pair_list *pairs)
{
    json_t *object = json_object();

    for (size_t i = 0; i < pairs->count; i++)
        object = json_put(object, pairs->items[i].name, json_text(pairs->items[i].value));
    return object;
}
