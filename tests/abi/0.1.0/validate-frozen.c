/* Built against the header beside it, which never changes. It must load in every later psapd. */
#include <psapd/plugin.h>

static const struct psapd_option options[] = {
    {.name = "word", .fallback = "frozen", .help = "What the finding says.", .live = true},
    {.name = "level", .type = PSAPD_INTEGER, .fallback = "3", .minimum = 1, .maximum = 5},
    {0},
};

static enum psapd_verdict check(const struct psapd_host *host, psapd_plugin *self, psapd_call *call)
{
    if (host->header(call, "X-Refuse", 0))
        return host->refuse(call, "Frozen out");
    host->add_finding(call, PSAPD_NOTE, "test.frozen", "%s %s %s %s", host->option(self, "word"),
                      host->element_name(host->alert_element(call)),
                      host->field(call, "alert.info.severity", 0),
                      host->field(call, "locations.0.lat", 0));
    host->set_priority(call, (int)host->option_number(self, "level"), "By the frozen plugin.");
    return PSAPD_CONTINUE;
}

static const struct psapd_validator validator = {.size = sizeof validator, .check = check};

PSAPD_PLUGIN(.name = "validate-frozen", .options = options, .validator = &validator);
