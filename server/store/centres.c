#include "store/centres.h"

#include "store/db.h"

#define SELECT_CENTRES "SELECT id, name, uri FROM centres"

static struct centre read_centre(const struct db_value *row)
{
    return (struct centre){row[0].integer, row[1].text, row[2].text};
}

bool store_find_centre(struct txn *txn, const char *uri, struct centre *centre)
{
    const struct db_value *row =
        db_row(txn, SELECT_CENTRES " WHERE uri = $1", VALUES(as_text(uri)));

    if (row)
        *centre = read_centre(row);
    return row != NULL;
}

centre_list store_list_centres(struct txn *txn, int64_t after_id, size_t limit)
{
    db_rows rows = db_query(txn, SELECT_CENTRES " WHERE id > $1 ORDER BY id LIMIT $2",
                            VALUES(as_integer(after_id), as_integer((int64_t)limit)));
    centre_list centres = {0};

    for (size_t i = 0; i < rows.count; i++)
        LIST_ADD(txn->arena, &centres, read_centre(rows.items[i]));
    return centres;
}

void store_save_centre(struct txn *txn, struct centre *centre)
{
    if (centre->id)
        db_run(txn, "UPDATE centres SET name = $1, uri = $2 WHERE id = $3",
               VALUES(as_text(centre->name), as_text(centre->uri), as_integer(centre->id)));
    else
        centre->id = db_insert(txn, "INSERT INTO centres (name, uri) VALUES ($1, $2)",
                               VALUES(as_text(centre->name), as_text(centre->uri)));
}

void store_remove_centre(struct txn *txn, int64_t id)
{
    db_run(txn, "DELETE FROM centres WHERE id = $1", VALUES(as_integer(id)));
}
