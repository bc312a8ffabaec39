/* The life of the server: putting its parts together, running them, and taking them apart. */
#pragma once

#include "base/error.h"

/* Checks all that can be checked without opening a socket or the database. */
bool server_check(const char *config_path, struct error *error);

/* Returns after SIGTERM or SIGINT, once what was in flight has been stored and answered. */
bool server_run(const char *config_path, struct error *error);
