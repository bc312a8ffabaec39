/* How urgent a call is, from 1, the most, to 5, and why. docs/incidents.md has the table. */
#pragma once

#include "formats/call.h"

enum { PRIORITY_HIGHEST = 1, PRIORITY_LOWEST = 5 };

struct priority {
    int level;
    const char *reason; /* a sentence */
};

struct priority priority_of_call(const struct call *call);
