/*
 * Passing an incident on. It closes only once the other centre has said 2xx to every call, and
 * whenever that centre cannot be reached it is in view here.
 */
#pragma once

#include "incident/incident.h"

/* By a person. Like those of actions.h, these return NULL or why not. `uri` is NULL to route it. */
const char *incident_begin_transfer(struct incident *incident, struct change *change,
                                    enum onward kind, struct pair centre);
const char *incident_cancel_transfer(struct incident *incident, struct change *change);

/*
 * Whether a call of the incident may go on in our name. A stranger's call that claims the sender
 * may not: the next centre would take it for the sender's own.
 */
bool transfer_may_carry(const struct incident *incident, const struct call_facts *call);

/* Whether the call is to follow an incident that is being, or has been, passed on. */
bool transfer_is_followed_by(const struct incident *incident, const struct call_facts *call);

enum sequel {
    SEQUEL_NONE,
    SEQUEL_CALL,     /* goes into the outbox */
    SEQUEL_INCIDENT, /* with all its calls, since this one has begun the transfer */
};

/* Once the call has joined the incident. */
enum sequel transfer_take_call(struct incident *incident, const struct call_facts *call,
                               struct change *change);

/* For the very alert again, from a centre. It would else be closed at both. */
void transfer_take_back(struct incident *incident, struct change *change);

/* `is_last` says that nothing more waits in the outbox. */
void transfer_succeed(struct incident *incident, struct change *change, struct pair centre,
                      bool is_last);

/* With `is_final` it is not tried again. */
void transfer_fail(struct incident *incident, struct change *change, const char *why,
                   bool is_final);
