/*
 * An incident: one piece of work in the queue. This folder holds its rules, with no SQL and no
 * HTTP. Texts belong to whoever loaded the incident; an absent text is NULL, an id or time 0.
 */
#pragma once

#include "base/json.h"
#include "incident/priority.h"

enum incident_state {
    INCIDENT_WAITING,
    INCIDENT_CLAIMED,
    INCIDENT_CLOSED,
};

extern const char *const incident_state_names[];

/* An incident's location, and what the rules need to know about it. */
struct place {
    const char *json;
    double lat; /* NAN without a position */
    double lon;
};

/* What the rules need to know about a call. */
struct call_facts {
    int64_t received;
    const char *title;
    const char *sender;
    const char *origin;
    enum identity_level identity_level;
    struct priority priority;
    struct place place;
    bool exercise;
};

struct incident {
    int64_t id;
    enum incident_state state;
    struct priority priority;
    const char *title;
    const char *queue;
    const char *owner;
    bool exercise;
    bool cancelled;
    int64_t call_count;
    struct place place;
    const char *sender;
    const char *origin;
    enum identity_level identity_level;
    int64_t merged_into;
    int64_t shelved_until;
    int64_t opened;
};

struct call_facts call_facts_of(const struct call *call);

struct incident incident_open(const struct call_facts *call);

json_t *incident_json(const struct incident *incident);
