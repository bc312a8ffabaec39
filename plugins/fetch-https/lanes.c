#include "fetch-https/lanes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fetch-https/pace.h"

enum {
    MOST_LANES = 2048,
    MOST_WAITING = 1024,
    MOST_WAITING_IN_LANE = 256,
    ALWAYS_WAITING_IN_LANE = 4,
    TICK = 10
};

struct lane {
    TAILQ_HEAD(, turn) turns;
    int64_t waiting;
    int64_t in_flight;
    struct pace pace;
    bool answers;
    TAILQ_ENTRY(lane) link;
    char name[256];
};

struct lanes {
    const struct psapd_host *host;
    psapd_plugin *self;
    TAILQ_HEAD(, lane) all; /* the one whose last turn is longest ago comes first */
    size_t count;
    int64_t waiting;
    int64_t in_flight;
    psapd_timer *timer;
    bool is_closed;
};

static int64_t share_of(const struct lane *lane, int64_t total)
{
    return lane->answers ? total : total - total / 4;
}

static struct turn *take_turn(struct lanes *lanes, struct lane *lane)
{
    struct turn *turn = TAILQ_FIRST(&lane->turns);

    TAILQ_REMOVE(&lane->turns, turn, link);
    lane->waiting--;
    lanes->waiting--;
    return turn;
}

static void give_up_overdue(struct lanes *lanes, struct lane *lane, int64_t now)
{
    while (lane->waiting && TAILQ_FIRST(&lane->turns)->deadline <= now) {
        struct turn *turn = take_turn(lanes, lane);

        turn->give_up(turn->context);
    }
}

static bool may_begin(struct lanes *lanes, struct lane *lane, int64_t now)
{
    const struct psapd_host *host = lanes->host;

    return lane->waiting &&
           lanes->in_flight < share_of(lane, host->option_number(lanes->self, "max_requests")) &&
           lane->in_flight < host->option_number(lanes->self, "host_requests") &&
           pace_take(&lane->pace, host->option_number(lanes->self, "host_rate"), now);
}

static bool begin_one(struct lanes *lanes, int64_t now)
{
    struct lane *lane;

    TAILQ_FOREACH (lane, &lanes->all, link) {
        give_up_overdue(lanes, lane, now);
        if (may_begin(lanes, lane, now))
            break;
    }
    if (!lane)
        return false;

    struct turn *turn = take_turn(lanes, lane);
    TAILQ_REMOVE(&lanes->all, lane, link);
    TAILQ_INSERT_TAIL(&lanes->all, lane, link);
    lane->in_flight++;
    lanes->in_flight++;
    turn->begin(turn->context);
    return true;
}

static void advance(void *context)
{
    struct lanes *lanes = context;
    int64_t now = lanes->host->clock();

    while (begin_one(lanes, now))
        continue;
    if (lanes->waiting)
        lanes->host->timer_start(lanes->timer, TICK);
}

struct lanes *lanes_new(const struct psapd_host *host, psapd_plugin *self)
{
    struct lanes *lanes = calloc(1, sizeof *lanes);

    if (!lanes || !(lanes->timer = host->timer_new(self, advance, lanes))) {
        free(lanes);
        return NULL;
    }
    lanes->host = host;
    lanes->self = self;
    TAILQ_INIT(&lanes->all);
    return lanes;
}

/* When there are too many, the lane that has been idle longest serves the new name. */
static struct lane *lane_for(struct lanes *lanes, const char *name)
{
    struct lane *idle = NULL;
    struct lane *lane;

    TAILQ_FOREACH (lane, &lanes->all, link) {
        if (strcmp(lane->name, name) == 0)
            return lane;
        if (!lane->waiting && !lane->in_flight && (!idle || (idle->answers && !lane->answers)))
            idle = lane;
    }
    if (lanes->count < MOST_LANES && (idle = malloc(sizeof *idle))) {
        TAILQ_INSERT_HEAD(&lanes->all, idle, link);
        lanes->count++;
    }
    if (!idle)
        return NULL;
    *idle = (struct lane){.link = idle->link};
    TAILQ_INIT(&idle->turns);
    snprintf(idle->name, sizeof idle->name, "%s", name);
    return idle;
}

/* What can wait gets only half the room, and a lane's first few get in however full the others are.
 */
static bool has_room(const struct lanes *lanes, const struct lane *lane, const struct turn *turn)
{
    int64_t load = turn->can_wait ? 2 : 1;

    return lane->waiting < ALWAYS_WAITING_IN_LANE ||
           (lane->waiting * load < MOST_WAITING_IN_LANE &&
            lanes->waiting * load < share_of(lane, MOST_WAITING));
}

bool lanes_enter(struct lanes *lanes, const char *name, struct turn *turn)
{
    struct lane *lane = lanes->is_closed ? NULL : lane_for(lanes, name);

    if (!lane || !has_room(lanes, lane, turn))
        return false;

    struct turn *behind = turn->can_wait ? NULL : TAILQ_FIRST(&lane->turns);
    while (behind && !behind->can_wait)
        behind = TAILQ_NEXT(behind, link);
    if (behind)
        TAILQ_INSERT_BEFORE(behind, turn, link);
    else
        TAILQ_INSERT_TAIL(&lane->turns, turn, link);
    turn->lane = lane;
    lane->waiting++;
    lanes->waiting++;
    lanes->host->timer_start(lanes->timer, 0);
    return true;
}

void lanes_leave(struct lanes *lanes, struct turn *turn, bool was_answered)
{
    turn->lane->answers = was_answered;
    turn->lane->in_flight--;
    lanes->in_flight--;
    if (lanes->waiting)
        lanes->host->timer_start(lanes->timer, 0);
}

void lanes_close(struct lanes *lanes)
{
    struct lane *lane;

    if (!lanes)
        return;
    lanes->is_closed = true;
    TAILQ_FOREACH (lane, &lanes->all, link)
        give_up_overdue(lanes, lane, INT64_MAX);
}

void lanes_free(struct lanes *lanes)
{
    if (!lanes)
        return;
    for (struct lane *lane = TAILQ_FIRST(&lanes->all), *next; lane; lane = next) {
        next = TAILQ_NEXT(lane, link);
        free(lane);
    }
    lanes->host->timer_free(lanes->timer);
    free(lanes);
}
