/* An identity check whose work is done on a worker, from copies of what the call holds. */
#pragma once

#include "common/certificates.h"

struct proof {
    /* Given */
    X509_STORE *authorities;
    bytes evidence;
    char *claimed; /* the identity that the evidence must cover */

    /* Found */
    enum psapd_identity result;
    bool proves_caller; /* so that `claimed` is the subject */
    char detail[400];
};

/* Sets the result and its sentence. */
void proof_conclude(struct proof *proof, enum psapd_identity result, const char *format, ...)
    PSAPD_PRINTF(3);

/* Has `examine` run on a worker, and adds its result to the call. The state is the X509_STORE. */
enum psapd_verdict proof_begin(const struct psapd_host *host, psapd_plugin *self, psapd_call *call,
                               bytes evidence, const char *claimed,
                               void (*examine)(struct proof *proof));

/* The `configure`, `reconfigure` and `release` of a plugin that has no other state. */
bool proof_configure(const struct psapd_host *host, psapd_plugin *self);
void proof_release(const struct psapd_host *host, psapd_plugin *self);
