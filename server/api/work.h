/* One action of a user on the incident that the path names, in a transaction that writes. */
#pragma once

#include "api/exchange.h"
#include "incident/incident.h"

struct work {
    struct exchange *exchange;
    struct incident incident;
    struct change change;
};

bool work_begin(struct exchange *exchange, struct work *work);

/* Answers 409 with a refusal; else saves the incident and answers with it. */
void work_finish(struct work *work, const char *refusal);
