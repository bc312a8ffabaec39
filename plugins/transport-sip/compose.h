/* Writes a MESSAGE: a new one (RFC 3261 section 8.1.1), or a proxy's copy (section 16.6). */
#pragma once

#include "exchange.h"

/* What stays the same for every address that is tried. */
struct draft {
    const struct psapd_outgoing *outgoing;
    struct hop hop;
    bool calls_hop; /* the next hop is itself the target, also after a redirect */
    char call_id[33];
    unsigned sequence;
    struct queue credentials; /* a header line, or nothing */
};

void draft_begin(struct draft *draft, const struct psapd_outgoing *outgoing);
const char *draft_target(const struct draft *draft);

/* Whether RFC 3261 section 18.1.1 asks for TCP. */
bool draft_is_large(const struct draft *draft);

/* Gives an open exchange its branch and its request. */
void compose(struct exchange *exchange, const struct draft *draft);

/* Whether this process has relayed the request before. */
bool has_looped(const struct sip *sip, const struct message *request);

/* Its Max-Forwards. */
long hops_left(const struct message *request);
