/* A new call that carries one that was taken here: its documents as they came, and ours beside. */
#pragma once

#include "routing/forwarding.h"

/* What this server adds. */
struct covering {
    const char *incident_urn;
    location_list corrected; /* the place that a person gave, if any */
    string_list comments;
};

void onward_prepare(struct forwarding *forwarding, const struct call *call,
                    const struct covering *covering);
