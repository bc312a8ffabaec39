/* Writes the blocks of additional data (RFC 7852) that this server adds to a call. */
#pragma once

#include "base/arena.h"

struct provider {
    const char *reference; /* that ties its blocks together */
    const char *name;
    const char *type; /* from the registry of section 11.1.4 */
    const char *contact;
};

struct span provider_info_write(struct arena *arena, const struct provider *provider);
struct span comments_write(struct arena *arena, const struct provider *provider,
                           const string_list *comments);
