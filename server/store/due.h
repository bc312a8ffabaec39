/* Times in the columns named "due", which say when background work is to be taken. */
#pragma once

#include "base/clock.h"
#include "store/db.h"

/* Before all others, so that a first attempt goes before any retry. */
#define AT_ONCE 1

/* Nothing is put off for as long as this, so the clock must have stepped back. */
#define FAR_FUTURE (10 * MINUTE)

/* For the column is_under_way, which is 0 or says at which node. */
static inline struct db_value as_holder(const struct txn *txn)
{
    return as_integer(txn->node ? txn->node : 1);
}

#define AT_NO_LIVE_NODE "is_under_way NOT IN (SELECT id FROM live_nodes)"
