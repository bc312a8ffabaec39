/*
 * The way back in after a lost password. Whoever may write to the data folder leaves a new one
 * there, and the server takes it within a second or at its next start. So calls need not stop, and
 * the server stays the database's only writer.
 */
#pragma once

#include "store/store.h"

/* A user that does not exist is created, as an admin. */
bool rescue_leave(struct arena *arena, const char *data_folder, const char *name,
                  const char *password, struct error *error);
bool rescue_is_waiting(const char *data_folder);

/* Whether one was waiting. It must then be finished, once the transaction is committed. */
bool rescue_take(struct txn *txn, const char *data_folder);
void rescue_finish(const char *data_folder);
