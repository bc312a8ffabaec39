/* Files a call under an incident, by the rules of incident/threading.h. For this folder alone. */
#pragma once

#include "incident/revising.h"
#include "store/store.h"

/* Sets the call's incident, alarm and disposition, and may add findings to it. */
void store_file_call(struct txn *txn, struct call *call, struct call_facts *facts,
                     struct ties *ties);

/* The same for a call that has an incident and was read again, by incident/revising.h. */
void store_refile_call(struct txn *txn, struct call *call, const struct revision *revision,
                       struct ties *ties);
