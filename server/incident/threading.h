/* Which incident a call belongs to, given what its ties lead to. docs/incidents.md has the table.
 */
#pragma once

#include "incident/ties.h"

/* How a call stands to the incident that it joins. */
struct relation {
    bool is_duplicate;  /* the very same alert again */
    bool is_repeat;     /* of an event that the incident has had from this place */
    bool is_superseded; /* an alert that follows it has already arrived */
    bool is_cancelled;  /* and that was a Cancel, which still holds */
};

typedef LIST_OF(struct incident *) incident_set;

struct threading {
    struct incident *incident; /* NULL for a new one */
    incident_set absorbed;     /* others that the call shows to be the same, to merge into it */
    incident_set kept_apart;   /* the same, but only a person may merge them */
    const struct incident *successor; /* the one of them that holds what supersedes the call */
    int64_t alarm_id;
    struct relation relation;
    bool is_late_repeat; /* of an alert whose incident was closed */
};

/* Ties that lead to one incident must point to one struct. */
struct threading threading_decide(struct arena *arena, const struct call_facts *call,
                                  const struct ties *ties);

/* Whether the call should leave this mark. */
bool threading_keeps_mark(const struct threading *threading, const struct mark *mark);
