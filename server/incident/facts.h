/* What the rules need to know about a call. The store keeps it, so that it can be applied again. */
#pragma once

#include "incident/priority.h"

/* The numbers of both enumerations are stored: changing one takes a migration. */
enum call_intent {
    INTENT_ALERT, /* also a call that has no alert */
    INTENT_UPDATE,
    INTENT_CANCEL,
    INTENT_OTHER, /* an Ack or an Error */
};

/* Best first. A location never gives way to one of a worse grade. */
enum place_grade {
    PLACE_CORRECTED, /* by a person */
    PLACE_OF_SENDER,
    PLACE_OF_AREA,  /* or a registered site, or an address without a street */
    PLACE_DOUBTFUL, /* or a network's default */
    PLACE_NONE,
};

struct place {
    enum place_grade grade;
    int64_t call_id;        /* that gave it, or 0 */
    const char *json;       /* the location as the API shows it */
    const char *address;    /* on one line, or NULL */
    struct position centre; /* NAN without a position */
};

struct call_facts {
    int64_t id;
    int64_t alarm_id; /* the same for an alert, its repeats and all that follows it */
    int64_t received;
    enum call_intent intent;
    bool says_what_happened;
    bool exercise;
    const char *title;
    const char *sender;
    const char *origin;
    enum identity_level identity_level;
    struct priority priority;
    const char *queue;  /* that a policy chose, or NULL; it is not stored */
    enum onward onward; /* nor is this */
    struct place place;
};

/* All but the ids. It lives in the call's arena. */
struct call_facts call_facts_of(const struct call *call);

/* With NULL, no place. */
struct place place_of(struct arena *arena, const struct location *location);

/* An Alert or an Update, as opposed to a Cancel, an Ack or an Error. */
bool intent_raises_alarm(enum call_intent intent);
