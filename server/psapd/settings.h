/* The whole configuration of a server, checked, with its plugins loaded but not started. */
#pragma once

#include "host/host.h"

struct settings {
    struct config config;
    struct options server;
    struct options http;
    struct options intake;
    struct options map;
    struct options routing;
};

/* With a NULL path, reads the installed configuration if there is one. */
bool settings_read(struct settings *settings, struct arena *arena, const char *path,
                   struct host *host, struct error *error);
