/* Opens a plugin's shared object, and checks that this psapd can serve it. For host.c alone. */
#pragma once

#include "host/host.h"

/* Fills in the plugin's library and tables from its name. */
bool library_open(struct plugin *plugin, struct arena *arena, const string_list *folders,
                  struct error *error);

bool library_open_file(struct plugin *plugin, struct arena *arena, const char *path,
                       struct error *error);

/* Copies a table that may be of an older or a newer size. */
void table_copy(void *ours, size_t our_size, const void *theirs, size_t their_size);
