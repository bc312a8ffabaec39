#include "store/timeline.h"

#include <inttypes.h>

#include "store/audit.h"
#include "store/search.h"

void store_add_steps(struct txn *txn, int64_t incident_id, const struct change *change)
{
    for (size_t i = 0; i < change->steps.count; i++) {
        const struct timeline_step *step = &change->steps.items[i];

        int64_t id = db_insert(
            txn,
            "INSERT INTO timeline (incident_id, at, actor, kind, text, call_id) VALUES ($1, $2, "
            "$3, $4, $5, $6)",
            VALUES(as_integer(incident_id), as_integer(change->now), as_text(change->actor),
                   as_text(step->kind), as_text(step->text), as_optional(step->call_id)));

        if (!change->actor)
            continue;
        search_add_step(txn, id, step->text);

        /* Without the text, which may be personal data and must be able to go with its incident. */
        store_audit(txn, change->actor, arena_format(txn->arena, "incident.%s", step->kind),
                    arena_format(txn->arena, "%" PRId64, incident_id), NULL);
    }
}

int64_t store_last_step_id(struct txn *txn)
{
    return db_number(txn, "SELECT max(id) FROM timeline", NO_VALUES);
}

timeline store_read_timeline(struct txn *txn, int64_t incident_id, int64_t after_id, size_t limit)
{
    db_rows rows =
        db_query(txn,
                 "SELECT id, at, actor, kind, text, call_id, moved_from FROM timeline"
                 " WHERE incident_id = $1 AND id > $2 ORDER BY id LIMIT $3",
                 VALUES(as_integer(incident_id), as_integer(after_id), as_integer((int64_t)limit)));
    timeline entries = {0};

    for (size_t i = 0; i < rows.count; i++) {
        const struct db_value *row = rows.items[i];
        struct timeline_entry entry = {row[0].integer,
                                       row[1].integer,
                                       row[2].text,
                                       {row[3].text, row[4].text, row[5].integer},
                                       row[6].integer};

        LIST_ADD(txn->arena, &entries, entry);
    }
    return entries;
}
