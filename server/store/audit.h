/* The record of what people did, written in the same transaction as the deed. */
#pragma once

#include "store/store.h"

/* `action` is like "incident.claim"; `subject` and `detail` may be NULL. */
void store_audit(struct txn *txn, const char *actor, const char *action, const char *subject,
                 const char *detail);
