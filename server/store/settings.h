/* What admins have set through the API, by section and name. */
#pragma once

#include "base/pair.h"
#include "store/store.h"

/* In `arena`. */
pair_list store_read_settings(struct txn *txn, struct arena *arena, const char *section);

/* A NULL value removes it. */
void store_save_setting(struct txn *txn, const char *section, struct pair setting);
