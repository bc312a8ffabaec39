/* The work that time itself causes, done once a second on the store's writer. */
#pragma once

#include "api/context.h"

struct upkeep;

/* Both on the event loop's thread. */
struct upkeep *upkeep_start(struct api *api);
void upkeep_free(struct upkeep *upkeep);
