/* Answers a Digest challenge (RFC 3261 section 22, RFC 8760). */
#pragma once

#include "compose.h"

/* Sets the draft's credentials for the first challenge of a 401 or 407 that we understand. */
bool credentials_answer(struct draft *draft, const struct message *response);
