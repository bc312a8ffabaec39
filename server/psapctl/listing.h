/* The API's answers, printed for people. */
#pragma once

#include <jansson.h>

#include "base/arena.h"

/* `columns` names members, such as "name counters.uses". */
void print_table(struct arena *arena, const json_t *items, const char *columns);

/* Any object. A plugin and a dry run have forms of their own. */
void print_answer(struct arena *arena, json_t *answer);
