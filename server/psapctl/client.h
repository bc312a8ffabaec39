/* One SIP client transaction for a MESSAGE, over UDP or TCP (RFC 3261 section 17.1.2). It blocks.
 */
#pragma once

#include "base/arena.h"
#include "base/error.h"

struct outgoing {
    const char *next_hop; /* a sip: URI */
    const char *target;
    const char *branch;
    struct span rest; /* all that follows the Via header */
    int64_t timeout;
};

struct final_response {
    int status;
    const char *reason;
    const char *alert_error; /* or NULL */
};

bool client_send(struct arena *arena, const struct outgoing *request,
                 struct final_response *response, struct error *error);
