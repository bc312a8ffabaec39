#include "store/removal.h"

#include "store/records.h"
#include "store/search.h"

/* What a call takes up beside its bytes and its reading. */
enum { OVERHEAD = 2048 };

/* The bytes of a request are with its first call, and other incidents may still need them. */
static void pass_on_request(struct txn *txn, struct db_value id)
{
    const struct db_value *heir =
        db_row(txn, "SELECT min(id) FROM calls WHERE part_of = $1", VALUES(id));

    if (!heir || !heir[0].integer)
        return;
    db_run(txn,
           "UPDATE call_contents SET raw = (SELECT raw FROM call_contents WHERE call_id = $1)"
           " WHERE call_id = $2",
           VALUES(id, heir[0]));
    db_run(txn, "UPDATE calls SET part_of = nullif($2, id) WHERE part_of = $1",
           VALUES(id, heir[0]));
}

int64_t store_remove_calls(struct txn *txn, db_rows calls)
{
    static const char *const tables[] = {"call_contents", "call_resources", "fetches", "requests",
                                         "refusals"};

    for (size_t i = 0; i < calls.count; i++) {
        struct db_value id = calls.items[i][0];

        search_forget_call(txn, id.integer);
        pass_on_request(txn, id);
        for (size_t j = 0; j < COUNT_OF(tables); j++)
            db_run(txn, arena_format(txn->arena, "DELETE FROM %s WHERE call_id = $1", tables[j]),
                   VALUES(id));
        db_run(txn, "DELETE FROM calls WHERE id = $1", VALUES(id));
    }
    return (int64_t)calls.count;
}

/* 0 unless every call of the request was refused: the others need it whole. */
static int64_t refused_size(const struct call_record *records)
{
    size_t size = records->call->request.raw.size + span_of(records->arrival).size;

    for (const struct call_record *record = records; record; record = record->next) {
        if (record->call->disposition != DISPOSITION_REJECTED)
            return 0;
        size += OVERHEAD + span_of(record->reading).size + span_of(record->words).size;
    }
    return (int64_t)size;
}

/* The first call goes last, so that its bytes are not passed from one to the next. */
static void remove_request(struct txn *txn, struct db_value first_id)
{
    store_remove_calls(
        txn, db_query(txn, "SELECT id FROM calls WHERE id = $1 OR part_of = $1 ORDER BY id DESC",
                      VALUES(first_id)));
    db_run(txn, "DELETE FROM refusals WHERE call_id = $1", VALUES(first_id));
}

void store_limit_refusals(struct txn *txn, const struct call_record *records, int64_t room)
{
    enum { MOST_AT_ONCE = 1024 }; /* more than the largest request displaces */
    int64_t total = refused_size(records);

    if (total == 0)
        return;
    total += db_number(txn, "SELECT total FROM refusals ORDER BY call_id DESC LIMIT 1", NO_VALUES);
    for (int count = 0; count < MOST_AT_ONCE; count++) {
        const struct db_value *oldest =
            db_row(txn, "SELECT call_id, total FROM refusals ORDER BY call_id LIMIT 1", NO_VALUES);

        if (!oldest || oldest[1].integer > total - room)
            break;
        remove_request(txn, oldest[0]);
    }
    db_run(txn, "INSERT INTO refusals (call_id, total) VALUES ($1, $2)",
           VALUES(as_integer(records->call->id), as_integer(total)));
}
