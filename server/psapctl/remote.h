/* Requests to a psapd's REST API. */
#pragma once

#include <jansson.h>
#include <stdio.h>

#include "base/arena.h"
#include "base/error.h"

/* What the command line says. The environment and then the configuration fill in the rest. */
struct remote {
    struct arena *arena;
    const char *config;
    const char *url;
    const char *token_file;
    const char *ca_file;

    const char *token;
    const char *pinned_key; /* of this machine's own server, whose name we do not know */
};

bool remote_prepare(struct remote *remote, struct error *error);

struct remote_request {
    const char *method;
    const char *path; /* under /api/v1 */
    const char *content_type;
    struct span content;
    FILE *download; /* that takes a successful answer, or NULL */
};

/*
 * Gives the answer's JSON, or NULL if it has none; the caller releases it. False unless the status
 * is 2xx, and `answer` is then any problem document.
 */
bool remote_ask(const struct remote *remote, const struct remote_request *request, json_t **answer,
                struct error *error);

/* For a path segment or a query. */
const char *remote_escape(struct arena *arena, const char *text);
