#include "store/query.h"

struct query query_begin(struct txn *txn, const char *select)
{
    struct query query = {.txn = txn};

    buffer_add_text(&query.sql, select);
    return query;
}

static void add_clause(struct query *query, const char *clause, struct db_value value)
{
    if (span_find_byte(span_of(clause), '$'))
        LIST_ADD(query->txn->arena, &query->values, value);
    for (const char *c = clause; *c; c++) {
        buffer_add_byte(&query->sql, *c);
        if (*c == '$')
            buffer_format(&query->sql, "%zu", query->values.count);
    }
}

void query_where(struct query *query, const char *condition, struct db_value value)
{
    buffer_add_text(&query->sql, query->has_condition ? " AND " : " WHERE ");
    query->has_condition = true;
    add_clause(query, condition, value);
}

void query_filter(struct query *query, const char *condition, struct db_value value)
{
    if (value.type != DB_NULL)
        query_where(query, condition, value);
}

db_rows query_finish(struct query *query, const char *order, size_t limit)
{
    buffer_format(&query->sql, " ORDER BY %s", order);
    add_clause(query, " LIMIT $", as_integer((int64_t)limit));
    return db_query(query->txn, buffer_move(&query->sql, query->txn->arena).data,
                    (struct db_values){query->values.items, query->values.count});
}
