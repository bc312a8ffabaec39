/* The rules that CAP's XML schemas state. */
#pragma once

#include "review.h"

/* Also sets the review's namespace and version. An alert that names none is held to 1.2. */
void schema_check(struct review *review);
