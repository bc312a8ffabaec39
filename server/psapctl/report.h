/* A call's reading and findings as text for a device's maker, on standard output. */
#pragma once

#include "formats/call.h"

void report_print(const struct call *call);

/* The message of the call's gravest finding. */
const char *report_cause(const struct call *call);
