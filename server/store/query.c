#include "store/query.h"

struct query query_begin(struct txn *txn, const char *select)
{
    struct query query = {.txn = txn};

    buffer_add_text(&query.sql, select);
    return query;
}

void query_add(struct query *query, const char *clause, struct db_value value)
{
    if (span_find_byte(span_of(clause), '$'))
        LIST_ADD(query->txn->arena, &query->values, value);
    for (const char *c = clause; *c; c++) {
        buffer_add_byte(&query->sql, *c);
        if (*c == '$')
            buffer_format(&query->sql, "%zu", query->values.count);
    }
}

void query_add_text(struct query *query, const char *text)
{
    buffer_add_text(&query->sql, text);
}

void query_add_range(struct query *query, const char *column, struct id_range range)
{
    buffer_format(&query->sql, " %s", column);
    query_add(query, " > $", as_integer(range.after));
    buffer_format(&query->sql, " AND %s", column);
    query_add(query, " < $", as_integer(range.before));
}

struct id_range range_below(struct txn *txn, const char *table, int64_t cursor)
{
    const struct db_value *last =
        db_row(txn, arena_format(txn->arena, "SELECT max(id) FROM %s", table), NO_VALUES);
    int64_t end = (last ? last[0].integer : 0) + 1;

    if (cursor > 0 && cursor < end)
        end = cursor;
    return (struct id_range){end, end};
}

bool range_widen(struct id_range *range)
{
    enum { FIRST_WIDTH = 1024, GROWTH = 32 };
    int64_t width = range->before - range->after;

    if (width && range->after <= 0)
        return false;
    if (width > FIRST_WIDTH)
        range->after = 0;
    else
        range->after = range->before - (width ? width * GROWTH : FIRST_WIDTH);
    return true;
}

void query_where(struct query *query, const char *condition, struct db_value value)
{
    buffer_add_text(&query->sql, query->has_condition ? " AND " : " WHERE ");
    query->has_condition = true;
    query_add(query, condition, value);
}

void query_filter(struct query *query, const char *condition, struct db_value value)
{
    if (value.type != DB_NULL)
        query_where(query, condition, value);
}

db_rows query_finish(struct query *query, const char *order, size_t limit)
{
    buffer_format(&query->sql, " ORDER BY %s", order);
    query_add(query, " LIMIT $", as_integer((int64_t)limit));
    return db_query(query->txn, buffer_move(&query->sql, query->txn->arena).data,
                    (struct db_values){query->values.items, query->values.count});
}
