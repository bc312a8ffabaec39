/* What a proxy makes of a request: the same, but for the headers that are a hop's own. */
#pragma once

#include "routing/forwarding.h"

/* Fills in what is sent, and by what it is routed. `asserted` is who placed the call, or NULL. */
void relay_prepare(struct forwarding *forwarding, const struct call *call, const char *asserted);

/* The headers of a next hop's answer that go back to the sender. */
pair_list relay_answer_headers(struct arena *arena, const struct outcome *outcome);
