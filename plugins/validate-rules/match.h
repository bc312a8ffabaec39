/* Whether a call meets the conditions of a sound rule. */
#pragma once

#include "validate-rules/rules.h"

bool call_meets(const struct psapd_host *host, const psapd_call *call, json_t *when);
