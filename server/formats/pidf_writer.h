/* Writes locations as a PIDF-LO (RFC 5491). */
#pragma once

#include "formats/location.h"

/* A tuple for each, in their order. `entity` is the URI of what is there. */
struct span pidf_write(struct arena *arena, const char *entity, const location_list *locations);
