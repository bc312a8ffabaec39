/* The text by which a call is found in the history. */
#pragma once

#include "formats/call.h"

/* In the call's arena. Only the start of a long text is in it. */
const char *call_words(const struct call *call);
