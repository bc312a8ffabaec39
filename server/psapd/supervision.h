/* What psapd tells systemd. Without a systemd that listens, none of this does anything. */
#pragma once

#include "base/loop.h"

struct supervision;

/* Says that psapd is ready, and from then on that its event loop still turns. May return NULL. */
struct supervision *supervision_start(struct loop *loop);
void supervision_report(const char *state);
void supervision_free(struct supervision *supervision);
