/* What is wrong with the server itself, which every console shows. For any thread. */
#pragma once

#include <jansson.h>

#include "api/context.h"

struct alarm {
    const char *code;
    const char *message;
    bool (*is_raised)(const struct api_setup *setup);
};

/* It ends with a NULL code. */
extern const struct alarm alarms[];

/* Those that are raised. */
json_t *alarms_json(const struct api *api);
