#include "psapd/supervision.h"

#include <stdlib.h>

#ifdef HAVE_SYSTEMD
#include <systemd/sd-daemon.h>
#else
#define sd_notify(unset, state) ((void)(state))
#define sd_watchdog_enabled(unset, microseconds) 0
#endif

struct supervision {
    struct timer *timer;
    int64_t interval;
};

void supervision_report(const char *state)
{
    sd_notify(0, state);
}

static void show_life(void *context)
{
    struct supervision *supervision = context;

    supervision_report("WATCHDOG=1");
    timer_start(supervision->timer, supervision->interval);
}

struct supervision *supervision_start(struct loop *loop)
{
    uint64_t microseconds = 0;

    supervision_report("READY=1");
    if (sd_watchdog_enabled(0, &microseconds) <= 0)
        return NULL;

    struct supervision *supervision = calloc(1, sizeof *supervision);
    if (!supervision || !(supervision->timer = timer_new(loop, show_life, supervision))) {
        free(supervision);
        return NULL;
    }
    supervision->interval = (int64_t)(microseconds / 1000 / 3);
    show_life(supervision);
    return supervision;
}

void supervision_free(struct supervision *supervision)
{
    if (supervision)
        timer_free(supervision->timer);
    free(supervision);
}
