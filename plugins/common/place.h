/* Reading struct psapd_place, for the bundled route plugins. */
#pragma once

#include <psapd/plugin.h>
#include <strings.h>

/* The value of a civic field, or NULL. */
static inline const char *place_field(const struct psapd_place *place, const char *name)
{
    for (size_t i = 0; i < place->civic_count; i++) {
        if (strcasecmp(place->civic[i].name, name) == 0)
            return place->civic[i].value;
    }
    return NULL;
}
