/* What nodes that share a database learn of each other through it. */
#pragma once

#include "store/store.h"

/* Nodes keep these in memory. The number of each rises whenever it changes. */
enum edition { EDITION_OF_SENDERS, EDITION_OF_SETTINGS, EDITION_COUNT };

int64_t store_edition(struct txn *txn, enum edition edition);
void store_raise_edition(struct txn *txn, enum edition edition);

/* The rest is only for a store that is shared. */

/* Makes due again the fetches and notices that were under way at a node which is gone. */
void store_take_over_work(struct txn *txn);

/* When any node last saw this user's console, or 0. */
int64_t store_last_sighting(struct txn *txn, const char *user);
void store_note_sighting(struct txn *txn, const char *user, int64_t time);
