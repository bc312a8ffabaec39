/* One fetch, from its URI through its redirects. Each hop passes the policy and waits its turn. */
#pragma once

#include "common/transfers.h"
#include "fetch-https/gate.h"
#include "fetch-https/lanes.h"

/* The plugin's state. */
struct fetcher {
    const struct psapd_host *host;
    psapd_plugin *self;
    struct transfers *transfers;
    struct lanes *lanes;
    struct gate gate;
    char refusal[SENTENCE_SIZE];
};

/* Ends with the host's `fetched`. */
void journey_begin(struct fetcher *fetcher, const struct psapd_fetch *request, void *token);
