#include "store/nodes.h"

#include "store/db.h"
#include "store/due.h"

static const char *const edition_names[EDITION_COUNT] = {"senders", "settings"};

int64_t store_edition(struct txn *txn, enum edition edition)
{
    return db_number(txn, "SELECT number FROM editions WHERE name = $1",
                     VALUES(as_text(edition_names[edition])));
}

void store_raise_edition(struct txn *txn, enum edition edition)
{
    db_run(txn, "UPDATE editions SET number = number + 1 WHERE name = $1",
           VALUES(as_text(edition_names[edition])));
}

#define TAKE_OVER_FROM(table)                                                                      \
    "UPDATE " table " SET due = $1, is_under_way = 0"                                              \
    " WHERE is_under_way <> 0 AND due IS NOT NULL AND " AT_NO_LIVE_NODE

void store_take_over_work(struct txn *txn)
{
    if (clock_monotonic() < txn->knows_nodes_from)
        return;
    db_run(txn, TAKE_OVER_FROM("fetches"), VALUES(as_integer(AT_ONCE)));
    db_run(txn, TAKE_OVER_FROM("outbox"), VALUES(as_integer(AT_ONCE)));
}

int64_t store_last_sighting(struct txn *txn, const char *user)
{
    return db_number(txn, "SELECT at FROM sightings WHERE name = $1", VALUES(as_text(user)));
}

void store_note_sighting(struct txn *txn, const char *user, int64_t time)
{
    db_run(txn,
           "INSERT INTO sightings (name, at) VALUES ($1, $2)"
           " ON CONFLICT (name) DO UPDATE SET at = $2 WHERE sightings.at < $2",
           VALUES(as_text(user), as_integer(time)));
}
