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
