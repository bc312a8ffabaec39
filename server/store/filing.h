/* Files a call under an incident, by the rules of incident/threading.h. For calls.c alone. */
#pragma once

#include "incident/ties.h"
#include "store/store.h"

/* Sets the call's incident, alarm and disposition, and may add findings to it. */
void store_file_call(struct txn *txn, struct call *call, struct call_facts *facts,
                     struct ties *ties);
