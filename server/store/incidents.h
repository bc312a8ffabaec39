/* Incidents as they stand. Every change to one is also an event. */
#pragma once

#include "incident/incident.h"
#include "store/store.h"

typedef LIST_OF(struct incident) incident_list;

bool store_get_incident(struct txn *txn, int64_t id, struct incident *incident);

/* Adds the incident if it has no id yet, or else writes it over. */
void store_save_incident(struct txn *txn, struct incident *incident);

/* A member that is 0 or NULL matches everything. */
struct incident_filter {
    bool open; /* waiting or claimed: by priority, then oldest. Else newest first */
    const char *state;
    int64_t after_id; /* the last of the page before, with its priority */
    int64_t after_priority;
};

incident_list store_find_incidents(struct txn *txn, const struct incident_filter *filter,
                                   size_t limit);
