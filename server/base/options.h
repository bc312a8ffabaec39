/*
 * One section of the configuration, checked against a table of declared options. The server's own
 * sections and the plugins' use the same tables. Values live in the configuration's arena, and
 * any thread may read them.
 */
#pragma once

#include <psapd/plugin.h>

#include "base/config.h"
#include "base/pair.h"

struct option_value {
    const struct psapd_option *declared;
    const char *text; /* NULL when empty */
    int64_t number;
    string_list items;
    int line; /* 0 for a default */
    bool is_overridden;
};

struct options {
    const char *path;
    const char *section;
    LIST_OF(struct option_value) values;
};

bool options_read(struct options *options, const struct psapd_option *table,
                  const struct config *config, const char *section, struct error *error);

/* Makes them a copy in `arena`, with other values for live ones. A NULL value changes nothing. */
bool options_override(struct options *options, struct arena *arena, const pair_list *changes,
                      struct error *error);

/* An undeclared name reads as an empty value. */
const char *option_text(const struct options *options, const char *name);
int64_t option_number(const struct options *options, const char *name);
const string_list *option_items(const struct options *options, const char *name);

/* Puts the place where the option was set before the error's text, and returns false. */
bool option_blame(const struct options *options, const char *name, struct error *error);

/* The same, for an error that is a sentence of its own about what the option names. */
bool option_unusable(const struct options *options, const char *name, struct error *error);
