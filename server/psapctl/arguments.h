/* Reads an admin command's arguments, by its entry in verbs.h. */
#pragma once

#include "psapctl/remote.h"
#include "psapctl/verbs.h"

struct invocation {
    const struct verb *verb;
    struct remote remote;
    bool as_json;
    const char *path; /* with its variables filled in */
    json_t *members;  /* of the query or the body; the caller releases them */
    const char *file;
    bool wants_password;
};

/* `words` are those after the verb, and end with NULL. */
bool arguments_read(struct invocation *invocation, char **words, struct error *error);

/* " USER [--label VALUE]" */
const char *arguments_usage(struct arena *arena, const struct verb *verb);
