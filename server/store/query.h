/* Builds a SELECT from optional conditions. Values are always bound. For this folder alone. */
#pragma once

#include "base/buffer.h"
#include "store/db.h"

struct query {
    struct txn *txn;
    struct buffer sql;
    LIST_OF(struct db_value) values;
    bool has_condition;
};

struct query query_begin(struct txn *txn, const char *select);

/* Each $ in the condition stands for the value. */
void query_where(struct query *query, const char *condition, struct db_value value);

/* The same, unless the value is NULL. */
void query_filter(struct query *query, const char *condition, struct db_value value);

/* Adds the ORDER BY and the limit, runs the query and releases it. */
db_rows query_finish(struct query *query, const char *order, size_t limit);
