#include "api/alarms.h"

#include "base/clock.h"
#include "base/json.h"

static bool cannot_store(const struct api_setup *setup)
{
    return !store_is_writable(setup->store);
}

static bool is_shedding(const struct api_setup *setup)
{
    return intake_is_shedding(setup->intake);
}

static bool has_stuck_outbox(const struct api_setup *setup)
{
    return courier_has_stuck_notice(setup->courier);
}

static bool cannot_pass_on(const struct api_setup *setup)
{
    return courier_has_failed_transfer(setup->courier);
}

static bool has_downgraded(const struct api_setup *setup)
{
    int64_t last = setup->host->last_downgrade;

    return last && clock_monotonic() - last < 10 * MINUTE;
}

const struct alarm alarms[] = {
    {"storage", "Calls cannot be stored and are being turned away.", cannot_store},
    {"shedding", "Too many calls: some were turned away in the last minute.", is_shedding},
    {"outbox", "Incidents are not reaching the dispatch system. Pass them on by hand.",
     has_stuck_outbox},
    {"forwarding", "Calls are not reaching another centre. They wait here: pass them on by phone.",
     cannot_pass_on},
    {"downgrade", "A call was sent without TLS in the last ten minutes, since TLS failed.",
     has_downgraded},
    {0},
};

json_t *alarms_json(const struct api *api)
{
    json_t *raised = json_array();

    for (const struct alarm *alarm = alarms; alarm->code; alarm++) {
        if (alarm->is_raised(&api->setup))
            raised = json_append(
                raised, json_pack("{s:s, s:s}", "code", alarm->code, "message", alarm->message));
    }
    return raised;
}
