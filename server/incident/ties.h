/*
 * What can tie a call to earlier ones. Each tie is a key that two calls have in common, so the
 * incidents are the connected groups of calls, whatever the order in which those arrive.
 *
 * A call leaves marks, and asks after those of others. An exercise's keys never equal a real one's.
 */
#pragma once

#include "incident/incident.h"

enum { KEY_SCOPE_SIZE = 8 };

/* A hash. It begins with the sender's, so that one sender's keys lie together in an index. */
struct thread_key {
    unsigned char bytes[24];
};

/* Strongest first. Those before TIE_INCIDENTS tie calls of one alarm; the rest, alarms of one
 * event. */
enum tie_kind {
    TIE_CONTENT,    /* the very same alert */
    TIE_REFERENCE,  /* an alert that this one names */
    TIE_CO_MENTION, /* another that names it too; always follows its TIE_REFERENCE */
    TIE_IDENTIFIER, /* the same sender and identifier */
    TIE_MENTION,    /* an alert that names this one */
    TIE_CANCEL,     /* a Cancel from the same origin that names this one */
    TIE_EVENT,      /* the same event from the same sender, origin and place; or the same request */
    TIE_INCIDENTS,  /* the same sender and <incidents> */
    TIE_NENA,       /* the same incident identifier, from a trusted peer */
    TIE_REPLY,      /* a text from an origin that a call taker has written to */
};

struct tie {
    enum tie_kind kind;
    struct thread_key key;

    /* The store fills these in: where the latest call with that mark is now, and when it came. */
    struct incident *incident;
    int64_t call_id;
    int64_t marked;
    int64_t alarm_id;
};

struct mark {
    enum tie_kind kind; /* of the ties that will find it */
    struct thread_key key;
};

struct ties {
    LIST_OF(struct tie) asked;
    LIST_OF(struct mark) marks;
};

/* In the call's arena. */
struct ties ties_of(const struct call *call, const struct call_facts *facts);

/* The mark that a message to that origin leaves. */
struct thread_key reply_key(const char *origin);
