/*
 * An incident: one piece of work in the queue. This folder holds its rules, with no SQL and no
 * HTTP. Texts belong to whoever loaded the incident; an absent text is NULL, an id or time 0.
 */
#pragma once

#include "base/json.h"
#include "incident/facts.h"

#define DEFAULT_QUEUE "default"

enum incident_state {
    INCIDENT_WAITING,
    INCIDENT_CLAIMED,
    INCIDENT_CLOSED,
};

extern const char *const incident_state_names[];
extern const char *const incident_outcomes[];

/* The call that says what is happening. An incident may hold several alarms; this is the gravest.
 */
struct lead {
    int64_t call_id; /* 0 until a call has said what happened */
    int64_t alarm_id;
    int level; /* that call's own priority */
};

enum transfer_state {
    TRANSFER_PENDING,
    TRANSFER_DELIVERED,
    TRANSFER_REFUSED,
};

extern const char *const transfer_state_names[];

/* A zeroed one says that the incident is not passed on. */
struct transfer {
    enum onward kind;
    enum transfer_state state;
    const char *uri; /* NULL until routing has found a centre that takes it */
    const char *name;
    const char *failure; /* of the last attempt */
    bool leaves_calls;   /* or notes, that only this centre has, so a person must close it */
};

struct incident {
    int64_t id;
    enum incident_state state;
    struct priority priority;
    const char *title;
    const char *queue;
    struct place place;
    bool exercise;
    bool cancelled;

    /* Of its first call, or of the graver side's after a merge */
    const char *sender;
    const char *origin;
    enum identity_level identity_level;
    int64_t opened;

    /* Of all its calls */
    int64_t call_count;
    struct lead lead;
    int64_t news_call_id; /* the latest that was no repeat */
    int64_t revision;     /* rises whenever a late document changes one of them */
    int64_t last_call;
    bool has_foreign_call;
    bool has_several_senders; /* so that none of them can cancel it */

    /* Of the work on it */
    const char *owner;
    const char *abandoned_by;
    int64_t waiting_since;
    int64_t first_claimed;
    int64_t shelved_until;
    const char *shelved_reason;
    int64_t closed;
    const char *outcome;
    int64_t merged_into;
    struct transfer transfer;
    bool was_split; /* by a person, so no rule merges it again */
};

/* A line of an incident's timeline. */
struct timeline_step {
    const char *kind;
    const char *text;
    int64_t call_id;
};

/* One change to an incident: who makes it and when, and the steps that it has come to. */
struct change {
    struct arena *arena;
    int64_t now;
    const char *actor; /* a user's name; NULL if a call or the clock is the cause */
    bool by_supervisor;
    int64_t seen_call_id;    /* the news that the actor had read, or 0 if that is not known */
    int64_t unseen_revision; /* the same: the first revision that the actor had not read */
    int64_t call_id;
    bool is_passed_on; /* the call, so it does not reopen the incident */
    LIST_OF(struct timeline_step) steps;
};

void change_note(struct change *change, const char *kind, const char *format, ...) PRINTF_LIKE(3);

bool incident_is_open(const struct incident *incident);

/* Makes it wait for a call taker from now on, whatever it was doing. */
void incident_requeue(struct incident *incident, const struct change *change);

const char *incident_text(struct arena *arena, const struct incident *incident);
