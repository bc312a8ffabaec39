/*
 * What a call does to its incident when it is read again, since a document has come late. The
 * incident may be updated or merged, but is never lowered or taken off the queue.
 */
#pragma once

#include "incident/joining.h"

struct revision {
    struct call_facts before;
    struct call_facts *after;
    bool is_first_call; /* of its incident, which therefore has its origin */
    bool is_overtaken;  /* as below */
    bool was_asked_for; /* by a call taker, so that its location is the latest */
    bool is_drill;      /* its alert is a test or an exercise */
};

bool revision_brings_alert(const struct revision *revision);

/* For all but a late alert: a location, data, or the proof of who is calling. */
void incident_revise(struct incident *incident, const struct revision *revision,
                     struct change *change);

/* Whether the incident that held the call's place may go into the one that its alert belongs to. */
bool placeholder_may_merge(const struct incident *placeholder, const struct call_facts *call,
                           const struct threading *threading);

/* Strips it of what the call gave it, so that the call joins the other on its own merits. */
void placeholder_give_up_call(struct incident *placeholder, const struct call_facts *call,
                              const struct incident *other);

/* It is overtaken if its own sender has said more about the same alarm since. */
void incident_take_late_alert(struct incident *incident, const struct call_facts *call,
                              struct relation relation, bool is_overtaken, struct change *change);
