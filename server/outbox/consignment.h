/* What one of a transfer's notices stands for: a stored call, and what the centre knows beside. */
#pragma once

#include "intake/recall.h"
#include "routing/onward.h"
#include "store/outbox.h"

struct consignment {
    struct arena *arena;
    struct recall recall;
    enum onward kind;
    const char *uri; /* of the centre that was chosen, or that has the earlier calls */
    const char *asserted;
    struct covering covering;
    location_list locations; /* to route by */
};

/* In a transaction. The arena is set. */
void consignment_load(struct consignment *consignment, struct txn *txn, const struct notice *notice,
                      const char *domain);

/* On the event loop. False if the call cannot be read. */
bool consignment_prepare(struct consignment *consignment, struct registry *registry,
                         struct forwarding *forwarding);

void consignment_release(struct consignment *consignment);
