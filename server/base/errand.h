/* Work that leaves the event loop for a worker, and comes back. */
#pragma once

#include <stdbool.h>

#include "base/loop.h"
#include "base/workers.h"

/* `work` runs on a worker, and then `done` on the loop. Its sender owns it until then. */
struct errand {
    void (*work)(void *context);
    void (*done)(void *context);
    void *context;

    struct loop *loop;
    struct letter letter;
};

/* False, having run neither, if the workers are NULL or have too much to do. */
bool errand_try(struct errand *errand, struct workers *workers, struct loop *loop);

/* The same, but the work is then done here. `done` is never called before this returns. */
void errand_run(struct errand *errand, struct workers *workers, struct loop *loop);
