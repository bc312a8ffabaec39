#include "store/clock_steps.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/log.h"
#include "store/due.h"
#include "store/events.h"

/* Less is taken for the time between the reading of one clock and of the other. */
#define SMALLEST_STEP (2 * SECOND)

static int64_t current_offset(void)
{
    return clock_now() - clock_monotonic();
}

void clock_watch_start(struct clock_watch *watch)
{
    watch->offset = current_offset();
}

int64_t clock_watch_earliest_now(const struct clock_watch *watch)
{
    int64_t before_step = clock_monotonic() + watch->offset;
    int64_t now = clock_now();

    return before_step < now ? before_step : now;
}

/* The waits that call takers see are moved only at the head of the queue, to bound the work. */
static void move_times(struct txn *txn, int64_t step)
{
    static const char *const statements[] = {
        "UPDATE credentials SET expires = expires + $1 WHERE expires IS NOT NULL",
        "UPDATE incidents SET shelved_until = shelved_until + $1 WHERE shelved_until IS NOT NULL",
        ("UPDATE incidents SET waiting_since = waiting_since + $1 WHERE id IN"
         " (SELECT id FROM incidents WHERE state <> 'closed' ORDER BY priority, id LIMIT 10000)"),
        "UPDATE outbox SET created = created + $1",
    };
    static const char *const due_in[] = {"outbox", "fetches", "requests"};

    for (size_t i = 0; i < COUNT_OF(statements); i++)
        db_run(txn, statements[i], VALUES(as_integer(step)));
    for (size_t i = 0; i < COUNT_OF(due_in); i++)
        db_run(txn,
               arena_format(txn->arena, "UPDATE %s SET due = due + $1 WHERE due > $2", due_in[i]),
               VALUES(as_integer(step), as_integer(AT_ONCE)));
    store_add_reset(txn);
}

void clock_watch_follow(struct clock_watch *watch, struct txn *txn)
{
    watch->step = current_offset() - watch->offset;
    if (llabs(watch->step) >= SMALLEST_STEP && !txn->place.uri)
        move_times(txn, watch->step);
    if (clock_monotonic() >= watch->doubted_until)
        watch->leap = 0;
    txn->now = clock_monotonic() + watch->offset + watch->step;
    txn->doubted_leap = watch->leap + watch->step > 0 ? watch->leap + watch->step : 0;
}

void clock_watch_confirm(struct clock_watch *watch)
{
    watch->offset += watch->step;
    if (llabs(watch->step) < SMALLEST_STEP)
        return;
    log_warning("the system clock was stepped by %+" PRId64 " s", watch->step / SECOND);
    watch->leap += watch->step;
    watch->doubted_until = clock_monotonic() + DAY;
}
