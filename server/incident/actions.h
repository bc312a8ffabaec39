/*
 * What people, and the clock, do to an incident. Each returns NULL, or else why the incident's
 * state forbids it, having changed nothing. One that has nothing to do adds no step.
 */
#pragma once

#include "incident/incident.h"

const char *incident_claim(struct incident *incident, struct change *change);
const char *incident_take_over(struct incident *incident, struct change *change);
const char *incident_release(struct incident *incident, struct change *change);
const char *incident_add_note(struct incident *incident, struct change *change, const char *text);

/* `reason` may be NULL. */
const char *incident_set_priority(struct incident *incident, struct change *change, int level,
                                  const char *reason);
const char *incident_set_queue(struct incident *incident, struct change *change, const char *queue);
const char *incident_correct_place(struct incident *incident, struct change *change,
                                   struct place place);

const char *incident_close(struct incident *incident, struct change *change, const char *outcome);
const char *incident_reopen(struct incident *incident, struct change *change);

const char *incident_shelve(struct incident *incident, struct change *change, int64_t duration,
                            const char *reason);
const char *incident_unshelve(struct incident *incident, struct change *change);

/* Closes it without asking, for a transfer that a person or a rule has begun. */
void incident_end(struct incident *incident, struct change *change, const char *outcome);

/* For a claim whose owner's console has gone away. */
void incident_abandon(struct incident *incident, struct change *change);

/* Whether the actor may work on it: it is open, no one else holds it, and its news was seen. */
const char *incident_check_open_to(const struct incident *incident, const struct change *change);

const char *incident_check_merge(const struct incident *survivor, const struct incident *other,
                                 const struct change *change);
