/* Incidents as they stand. Every change to one is on its timeline, and is an event. */
#pragma once

#include "incident/incident.h"
#include "store/store.h"

typedef LIST_OF(struct incident) incident_list;

bool store_get_incident(struct txn *txn, int64_t id, struct incident *incident);

/* Adds the incident if it has no id yet, or else writes it over. The change's steps go on its
 * timeline and, if a person made them, in the audit log; the change is then left without any. */
void store_save_incident(struct txn *txn, struct incident *incident, struct change *change);

/* Moves the calls and the timeline of `other` and saves it. The caller saves the survivor. */
void store_merge_incidents(struct txn *txn, struct incident *survivor, struct incident *other,
                           struct change *change);

/* What calls and incidents are searched by. A member that is 0 or NULL matches everything. */
struct search {
    const char *words; /* each must begin a word of a call's text, or of what a person wrote */
    const char *sender;
    const char *outcome;
    int64_t from; /* up to but not including `to` */
    int64_t to;
};

struct incident_filter {
    struct search search;
    bool open; /* waiting or claimed: by priority, then oldest. Else newest first */
    const char *state;
    bool unshelved;
    bool live;             /* neither an exercise nor cancelled */
    int64_t shelved_until; /* at the latest */
    const char *owner;
    const char *queue;
    int64_t after_id; /* the last of the page before, with its priority */
    int64_t after_priority;
};

incident_list store_find_incidents(struct txn *txn, const struct incident_filter *filter,
                                   size_t limit);

/* Open incidents that are close to this one in space and time, or at its address. */
incident_list store_find_related(struct txn *txn, const struct incident *incident, size_t limit);

/* The people who hold an incident. */
string_list store_list_owners(struct txn *txn);
