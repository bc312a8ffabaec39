/* What two incidents are once a person has parted their calls. */
#pragma once

#include "incident/incident.h"

/* The calls of one side, oldest first: at least the first, and then the latest ones. */
struct side {
    LIST_OF(struct call_facts) calls;
    int64_t call_count;
    bool has_lead;  /* the call that the incident has its title from */
    bool has_place; /* and its location */
};

/* The incident that these calls alone would have made. */
struct incident incident_split_off(const struct side *moved, const struct incident *from,
                                   struct change *change);

/* Makes the incident say what its calls do, now that it is known which of them are its sender's. */
void incident_reconsider(struct incident *incident, const struct side *all, struct change *change);

/* Makes the incident say only what its remaining calls do. Its priority and its work stay. */
void incident_keep_only(struct incident *incident, const struct side *kept, struct change *change);
