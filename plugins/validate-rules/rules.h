/* The rules as an admin writes them (docs/rules.md): reading them, and what they say. */
#pragma once

#include <jansson.h>
#include <psapd/plugin.h>

/* What a member of "when" looks at: a field of the call. */
struct condition {
    const char *name;
    const char *field;
    bool is_in_block;           /* so that the field is an info block's */
    const char *const *choices; /* that its patterns must be among, or NULL for any */
};

/* NULL if there is none of that name. */
const struct condition *condition_named(const char *name);

/* An array of rules that are all sound, or NULL having called the host's `fail`. */
json_t *rules_read(const struct psapd_host *host, psapd_plugin *self, const char *text);
