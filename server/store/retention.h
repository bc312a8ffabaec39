/* Removing what is older than the centre keeps, in steps so small that no call waits long. */
#pragma once

#include "store/store.h"

/* How many days a closed incident is kept. 0, the default, is for ever. */
int64_t store_retention_days(struct txn *txn);
void store_set_retention_days(struct txn *txn, int64_t days);

/* Where the work stands between steps. A zeroed one is at the start. */
struct retention {
    int64_t after_closed; /* incidents up to this one were passed over */
    int64_t after_id;
    bool was_removing;  /* in the last step */
    bool is_tidy;       /* which after a start is not known */
    int64_t next_tidy;  /* by the monotonic clock */
    size_t stages_left; /* of tidying: the search indexes, and last the marks */
    bool is_stage_begun;
    unsigned char mark[24]; /* the last that was looked at */
};

void store_retention_step(struct txn *txn, struct retention *retention);
