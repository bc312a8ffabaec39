/* The rules that no schema can state: those of CAP's data dictionary, and RFC 8876 section 4.2. */
#pragma once

#include "review.h"

void prose_check(struct review *review);
