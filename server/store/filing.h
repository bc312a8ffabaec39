/* Files a call under an incident, by the rules of incident/threading.h. For this folder alone. */
#pragma once

#include "incident/threading.h"
#include "store/store.h"

/* Sets the call's incident, alarm and disposition, and may add findings to it. */
void store_file_call(struct txn *txn, struct call *call, struct call_facts *facts,
                     struct ties *ties);

/* Its steps, for refiling.c. An incident is loaded once, so that all ties point to one struct. */
struct incident *filing_load(struct txn *txn, incident_set *loaded, int64_t id);
void filing_check_queue(struct txn *txn, struct call *call, struct call_facts *facts);
void filing_follow_ties(struct txn *txn, struct ties *ties, incident_set *loaded);
void filing_set_mark(struct txn *txn, struct thread_key key, int64_t call_id);
void filing_leave_marks(struct txn *txn, const struct ties *ties, const struct threading *threading,
                        int64_t call_id);
void filing_absorb(struct txn *txn, struct incident *incident, const struct threading *threading,
                   struct change *change);
void filing_report(struct call *call, const struct call_facts *facts,
                   const struct threading *threading, const struct incident *incident);
void filing_report_foreign(struct findings *findings);
