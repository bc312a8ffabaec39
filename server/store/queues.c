#include "store/queues.h"

#include "store/db.h"

#define SELECT_QUEUES "SELECT id, name, description FROM queues"

static struct queue read_queue(const struct db_value *row)
{
    return (struct queue){row[0].integer, row[1].text, row[2].text};
}

bool store_find_queue(struct txn *txn, const char *name, struct queue *queue)
{
    const struct db_value *row = db_row_named(txn, SELECT_QUEUES, name);

    if (row)
        *queue = read_queue(row);
    return row != NULL;
}

queue_list store_list_queues(struct txn *txn, int64_t after_id, size_t limit)
{
    db_rows rows = db_query(txn, SELECT_QUEUES " WHERE id > $1 ORDER BY id LIMIT $2",
                            VALUES(as_integer(after_id), as_integer((int64_t)limit)));
    queue_list queues = {0};

    for (size_t i = 0; i < rows.count; i++)
        LIST_ADD(txn->arena, &queues, read_queue(rows.items[i]));
    return queues;
}

void queue_report_unknown(struct findings *findings, const char *name)
{
    finding_warning(findings, "incident.unknown_queue",
                    "A policy chose the queue \"%s\", which does not exist.",
                    EXCERPT(span_of(name)));
}

void store_save_queue(struct txn *txn, struct queue *queue)
{
    if (queue->id)
        db_run(txn, "UPDATE queues SET description = $1 WHERE id = $2",
               VALUES(as_text(queue->description), as_integer(queue->id)));
    else
        queue->id = db_insert(txn, "INSERT INTO queues (name, description) VALUES ($1, $2)",
                              VALUES(as_text(queue->name), as_text(queue->description)));
}

void store_remove_queue(struct txn *txn, int64_t id)
{
    db_run(txn, "DELETE FROM queues WHERE id = $1", VALUES(as_integer(id)));
}

#define IS_WAITING "state = 'waiting' AND shelved_until IS NULL"

queue_loads store_queue_loads(struct txn *txn)
{
    db_rows rows = db_query(txn,
                            "SELECT name, waiting, claimed, shelved, since FROM queues LEFT JOIN"
                            " (SELECT queue, count(*) FILTER (WHERE " IS_WAITING ") AS waiting,"
                            " count(*) FILTER (WHERE state = 'claimed') AS claimed,"
                            " count(shelved_until) AS shelved,"
                            " min(waiting_since) FILTER (WHERE " IS_WAITING ") AS since"
                            " FROM incidents WHERE state <> 'closed' GROUP BY queue) AS loads"
                            " ON queue = name ORDER BY id",
                            NO_VALUES);
    queue_loads loads = {0};

    for (size_t i = 0; i < rows.count; i++) {
        const struct db_value *row = rows.items[i];
        struct queue_load load = {row[0].text, row[1].integer, row[2].integer, row[3].integer,
                                  row[4].integer};

        LIST_ADD(txn->arena, &loads, load);
    }
    return loads;
}
