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

static int64_t size_of(const struct call_record *record)
{
    const struct call *call = record->call;
    size_t size = OVERHEAD + span_of(record->reading).size + span_of(record->words).size +
                  span_of(record->arrival).size + (call->part_of ? 0 : call->request.raw.size);

    return (int64_t)size;
}

static void count_refusal(struct txn *txn, const struct call_record *record, int64_t room)
{
    enum { MOST_AT_ONCE = 1024 }; /* more than the largest call displaces */
    const struct db_value *last =
        db_row(txn, "SELECT total FROM refusals ORDER BY call_id DESC LIMIT 1", NO_VALUES);
    int64_t total = (last ? last[0].integer : 0) + size_of(record);

    for (int count = 0; count < MOST_AT_ONCE; count++) {
        db_rows oldest = db_query(
            txn, "SELECT call_id, total FROM refusals ORDER BY call_id LIMIT 1", NO_VALUES);

        if (oldest.count == 0 || oldest.items[0][1].integer > total - room)
            break;
        store_remove_calls(txn, oldest);
    }
    db_run(txn, "INSERT INTO refusals (call_id, total) VALUES ($1, $2)",
           VALUES(as_integer(record->call->id), as_integer(total)));
}

void store_limit_refusals(struct txn *txn, const struct call_record *records, int64_t room)
{
    for (const struct call_record *record = records; record; record = record->next) {
        if (record->call->disposition == DISPOSITION_REJECTED)
            count_refusal(txn, record, room);
    }
}
