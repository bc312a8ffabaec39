/* The way into a new installation, which has no default password. */
#pragma once

#include "store/store.h"

/*
 * If there are no users, creates `admin` with a random password, which is logged once, and writes
 * an API token for it to admin.token in the data folder.
 */
bool first_admin_ensure(struct store *store, const char *data_folder, struct error *error);
