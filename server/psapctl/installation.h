/* What the configuration file says about the psapd of this machine. */
#pragma once

#include "base/arena.h"
#include "base/error.h"

struct installation {
    const char *data_folder;
    const char *database;    /* a URI, or NULL for SQLite */
    const char *url;         /* of its HTTP server */
    const char *certificate; /* that it serves, or NULL */
};

/* With a NULL path, from the installed configuration or else the defaults. */
bool installation_read(struct installation *installation, struct arena *arena, const char *path,
                       struct error *error);
