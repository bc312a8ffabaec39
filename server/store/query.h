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

/* These continue a condition. */
void query_add(struct query *query, const char *clause, struct db_value value);
void query_add_text(struct query *query, const char *text);

/* Between these, without them. */
struct id_range {
    int64_t after;
    int64_t before;
};

#define ALL_IDS ((struct id_range){0, INT64_MAX})

void query_add_range(struct query *query, const char *column, struct id_range range);

/*
 * A common word matches without end, but a page needs only the newest matches. So a search begins
 * with the empty range below a cursor, or below the table's end for 0, and widens that until the
 * page is full or range_widen() says false.
 */
struct id_range range_below(struct txn *txn, const char *table, int64_t cursor);
bool range_widen(struct id_range *range);

/* Adds the ORDER BY and the limit, runs the query and releases it. */
db_rows query_finish(struct query *query, const char *order, size_t limit);
