/*
 * validate-cap: tells a device's maker where an alert departs from CAP and RFC 8876. A damaged
 * alert is not judged: its findings already say so, and half of it would be reported missing.
 */
#include "prose.h"
#include "schema.h"

static const struct psapd_option options[] = {
    {.name = "strict",
     .type = PSAPD_BOOLEAN,
     .fallback = "no",
     .live = true,
     .help = "Refuse an alert that breaks a rule. For test benches: the call reaches no one."},
    {0},
};

static enum psapd_verdict check(const struct psapd_host *host, psapd_plugin *self, psapd_call *call)
{
    struct review review = {.host = host, .call = call, .alert = host->alert_element(call)};

    if (!review.alert)
        return PSAPD_CONTINUE;
    schema_check(&review);
    prose_check(&review);
    if (*review.first_breach && host->option_number(self, "strict"))
        return host->refuse(call, "%s", review.first_breach);
    return PSAPD_CONTINUE;
}

static const struct psapd_validator validator = {.size = sizeof validator, .check = check};

PSAPD_PLUGIN(.name = "validate-cap", .summary = "Checks alerts against CAP and RFC 8876.",
             .options = options, .validator = &validator);
