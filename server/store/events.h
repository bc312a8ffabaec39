/* The events behind the event stream. Their ids rise by one, in the order of their commits. */
#pragma once

#include "incident/incident.h"
#include "store/store.h"

struct event {
    int64_t id;
    const char *name;
    const char *data; /* JSON on one line */
};

typedef LIST_OF(struct event) event_list;

void store_add_event(struct txn *txn, const char *name, int64_t incident_id, const char *data);

/* 0 if there has been none. */
/* Has every console load its incidents again. */
void store_add_reset(struct txn *txn);

/*
 * The event that opens an incident has no copy of it until the incident first changes, which spares
 * a flood of new incidents a quarter of its writing. The second is called before each change.
 */
void store_add_opening(struct txn *txn, const struct incident *incident);
void store_spell_out_opening(struct txn *txn, int64_t incident_id);

int64_t store_last_event_id(struct txn *txn);

event_list store_events_after(struct txn *txn, int64_t id, size_t limit);

/* Removes some of the events that are not among the newest `kept`. */
void store_trim_events(struct txn *txn, int64_t kept);
