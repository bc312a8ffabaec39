/* Files a call again once it has been read anew, by incident/revising.h. For revisions.c alone. */
#pragma once

#include "incident/revising.h"
#include "store/records.h"

/* For a call that has an incident. Needs the revision's facts and `is_drill`; stores the call. */
void store_refile_call(struct txn *txn, struct call_record *record, struct revision *revision);
