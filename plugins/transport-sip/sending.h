/* Gets one request to its next hop: from address to address, through redirects and challenges. */
#pragma once

#include "sip.h"

void sending_begin(struct sip *sip, const struct psapd_outgoing *outgoing, void *token);

/* Ends each one as unanswered. */
void sendings_abandon(struct sip *sip);
