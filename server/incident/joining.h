/* What a call does to its incident, and what two incidents make together. */
#pragma once

#include "incident/threading.h"

struct incident incident_open(const struct call_facts *call, struct change *change);

/*
 * Whether the call has the origin of the incident's first call, and no lower identity level. Only
 * such a call may cancel the incident or replace its location. No call ever lowers its priority.
 */
bool call_speaks_for(const struct call_facts *call, const struct incident *incident);

void incident_join(struct incident *incident, const struct call_facts *call,
                   struct relation relation, struct change *change);

/* Steps of joining, for revising.h. A fetched place yields to a later call's unless `is_latest`.
 */
void incident_take_fresh_place(struct incident *incident, const struct call_facts *call,
                               bool is_latest, struct change *change);
void incident_take_priority(struct incident *incident, const struct call_facts *call,
                            struct change *change);
void incident_sound_again(struct incident *incident, struct change *change);

/* Has the incident say what `source` says is happening, and where. */
void incident_take_lead(struct incident *incident, const struct incident *source);

/* Closes `other` as merged. Its calls, timeline and any claim pass to the survivor. */
void incident_absorb(struct incident *survivor, struct incident *other, struct change *change);
