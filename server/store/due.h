/* Times in the columns named "due", which say when background work is to be taken. */
#pragma once

#include "base/clock.h"

/* Before all others, so that a first attempt goes before any retry. */
#define AT_ONCE 1

/* Nothing is put off for as long as this, so the clock must have stepped back. */
#define FAR_FUTURE (10 * MINUTE)
