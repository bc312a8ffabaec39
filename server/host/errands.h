/* Work that plugins send off the event loop, and that comes back to it. */
#pragma once

#include "base/loop.h"

struct errands;

struct errands *errands_start(struct loop *loop);

/* `work` runs on a worker, then `done` on the loop. False, with neither, if too many wait. */
bool errands_run(struct errands *errands, void (*work)(void *context), void (*done)(void *context),
                 void *context);

/* Finishes every errand, its `done` included. */
void errands_free(struct errands *errands);
