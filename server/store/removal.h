/* Takes calls out of the log. For this folder alone. */
#pragma once

#include "store/db.h"

/* Each row begins with a call's id. Returns their number. */
int64_t store_remove_calls(struct txn *txn, db_rows calls);
