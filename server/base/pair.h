/* Named values in the order in which they were sent. */
#pragma once

#include "base/json.h"

struct pair {
    const char *name;
    const char *value;
};

typedef LIST_OF(struct pair) pair_list;

/* The value of the `index`th pair of that name in any letter case, or NULL. */
const char *pair_find(const pair_list *pairs, const char *name, size_t index);
