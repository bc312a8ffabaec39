/* /statistics: the supervisor's figures. */
#include "store/statistics.h"
#include "api/handlers.h"
#include "api/input.h"
#include "base/clock.h"

enum { MOST_BUCKETS = 100 };

void statistics_get(struct exchange *exchange)
{
    static const int64_t steps[] = {MINUTE,   5 * MINUTE, 15 * MINUTE, HOUR,
                                    6 * HOUR, DAY,        7 * DAY,     30 * DAY};
    int64_t now = clock_now();
    struct period period = {.to = now + 1};

    if (!query_time(exchange, "to", &period.to))
        return;
    period.from = period.to - DAY;
    if (!query_time(exchange, "from", &period.from))
        return;

    for (size_t i = COUNT_OF(steps); i-- > 0 && period.to - period.from <= steps[i] * MOST_BUCKETS;)
        period.step = steps[i];
    if (period.from >= period.to || !period.step)
        respond_problem(exchange, 400, "\"from\" must be before \"to\", by at most eight years.");
    else
        respond_json(exchange, 200, store_statistics_json(exchange->txn, period, now));
}
