/* The way to the plugins that know who serves a place. */
#pragma once

#include "host/host.h"

/* What one plugin said. */
struct route_answer {
    string_list uris;
    const char *name;
    const char *detail;
    bool failed;
    const char *valid; /* these three as in struct psapd_route */
    const char *invalid;
    const char *unchecked;
};

/* Its sender owns it until `done`. */
struct route_question {
    struct arena *arena; /* for the answer */
    struct plugin *plugin;
    const char *service;
    const struct location *location;
    bool wants_validation;
    int64_t timeout;
    void (*done)(void *context);
    void *context;
    struct route_answer answer;
};

bool host_has_router(const struct host *host);

/* `done` is called exactly once, by the timeout, and possibly before this returns. */
void plugin_route(struct route_question *question);

/* For services.c. */
void service_routed(psapd_plugin *self, void *token, const struct psapd_route *theirs);
