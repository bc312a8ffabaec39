/* Figures for supervisors, over the calls received and the incidents opened in a span of time. */
#pragma once

#include "base/json.h"
#include "store/store.h"

struct period {
    int64_t from;
    int64_t to;   /* not included */
    int64_t step; /* of the volume's buckets, which begin at `from` */
};

/* As docs/api.md describes it. A new reference, or NULL. */
json_t *store_statistics_json(struct txn *txn, struct period period, int64_t now);
