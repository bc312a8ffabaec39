/*
 * The configuration file as it was written: sections, keys and their line numbers. What they mean
 * is for base/options.h. A configuration lives in the arena it was read into.
 */
#pragma once

#include "base/arena.h"
#include "base/error.h"

struct config_entry {
    const char *key;
    const char *value;
    int line;
};

struct config_section {
    const char *name;
    int line;
    LIST_OF(struct config_entry) entries;
};

struct config {
    struct arena *arena;
    const char *path;
    LIST_OF(struct config_section) sections;
};

/* A configuration in which everything has its default. */
struct config config_empty(struct arena *arena);

/* Not reentrant: inih keeps its settings in globals. */
bool config_read(struct config *config, struct arena *arena, const char *path, struct error *error);

const struct config_section *config_section(const struct config *config, const char *name);

/* Fails on the first section whose name is not among `known`, and names the nearest that is. */
bool config_check_sections(const struct config *config, const string_list *known,
                           struct error *error);
