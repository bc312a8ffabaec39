/* Writes a CAP 1.2 alert, as RFC 8876 section 4.2 profiles it. */
#pragma once

#include "formats/location.h"

struct alert_draft {
    const char *identifier;
    const char *sender;
    int64_t sent;
    const char *status;
    const char *msg_type;
    const char *references;
    const char *incident;

    /* The info block, which is left out if there is no event. */
    const char *event;
    const char *category;
    const char *urgency;
    const char *severity;
    const char *certainty;
    const char *headline;
    const char *description;
    pair_list parameters;
    location_list areas;
};

struct span cap_write(struct arena *arena, const struct alert_draft *draft);

/* "SENDER,IDENTIFIER,SENT", by which a later alert refers to it. */
const char *cap_reference_to(struct arena *arena, const struct alert_draft *draft);
