/* Whether a call meets the conditions of a sound rule. */
#pragma once

#include "validate-rules/rules.h"

/* All the conditions must hold in one info block. */
enum match {
    MATCH_NONE,
    MATCH_PART, /* of the blocks: another may tell of something graver */
    MATCH_WHOLE,
};

enum match call_match(const struct psapd_host *host, const psapd_call *call, json_t *when);
