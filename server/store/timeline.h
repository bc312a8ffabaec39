/* What happened to each incident, with who and when. */
#pragma once

#include "incident/incident.h"
#include "store/store.h"

struct timeline_entry {
    int64_t id;
    int64_t at;
    const char *actor;
    struct timeline_step step;
    int64_t moved_from; /* the incident that it happened to, if that has been merged into this */
};

typedef LIST_OF(struct timeline_entry) timeline;

void store_add_steps(struct txn *txn, int64_t incident_id, const struct change *change);

/* Oldest first. */
timeline store_read_timeline(struct txn *txn, int64_t incident_id, int64_t after_id, size_t limit);

/* Of any incident. Later steps have higher ids. */
int64_t store_last_step_id(struct txn *txn);
