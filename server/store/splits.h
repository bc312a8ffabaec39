/* Parts an incident's calls, by the rules of incident/splitting.h. */
#pragma once

#include "store/calls.h"

/*
 * Moves calls to a new incident, and saves both. Returns NULL, or else why it cannot be done,
 * having changed nothing.
 */
const char *store_split_incident(struct txn *txn, struct incident *incident,
                                 const id_list *call_ids, struct change *change,
                                 struct incident *split_off);

/* By incident_reconsider(). The caller saves the incident. */
void store_reconsider_incident(struct txn *txn, struct incident *incident, struct change *change);
