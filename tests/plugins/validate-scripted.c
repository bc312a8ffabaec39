/* A validator that does what the request's X-Script header says. */
#include <psapd/plugin.h>
#include <string.h>

static const struct psapd_option options[] = {
    {.name = "greeting", .fallback = "hello", .help = "What the finding says."},
    {0},
};

/* The one check that may be pending. */
static struct {
    const struct psapd_host *host;
    psapd_plugin *self;
    psapd_ticket ticket;
    psapd_timer *timer;
} pending;

static void finish(void *context)
{
    psapd_call *call = pending.host->pending_call(pending.self, pending.ticket);

    (void)context;
    if (call)
        pending.host->add_finding(call, PSAPD_NOTE, "test.later", "Checked later.");
    else
        pending.host->log(pending.self, PSAPD_NOTE, "the call had gone on");
    pending.host->complete(pending.self, pending.ticket, PSAPD_CONTINUE);
}

static enum psapd_verdict defer(const struct psapd_host *host, psapd_plugin *self, psapd_call *call)
{
    host->timer_free(pending.timer);
    pending.host = host;
    pending.self = self;
    pending.ticket = host->ticket(call);
    pending.timer = host->timer_new(self, finish, NULL);
    host->log(self, PSAPD_NOTE, "a check is pending");
    return PSAPD_PENDING;
}

static enum psapd_verdict check(const struct psapd_host *host, psapd_plugin *self, psapd_call *call)
{
    const char *script = host->header(call, "X-Script", 0);

    if (!script) {
        host->add_finding(call, PSAPD_NOTE, "test.greeting", "%s %s",
                          host->option(self, "greeting"),
                          host->alert_parameter(call, "lel_percent"));
        return PSAPD_CONTINUE;
    }
    if (strcmp(script, "refuse") == 0)
        return host->refuse(call, "Not here\r\nX-Injected: yes");
    if (strcmp(script, "hang") == 0)
        return defer(host, self, call);
    if (strcmp(script, "later") == 0) {
        defer(host, self, call);
        host->timer_start(pending.timer, 1);
        return PSAPD_PENDING;
    }
    if (strcmp(script, "finish") == 0) {
        finish(NULL);
        return PSAPD_CONTINUE;
    }
    return PSAPD_FAILED;
}

static void release(const struct psapd_host *host, psapd_plugin *self)
{
    (void)self;
    host->timer_free(pending.timer);
    pending.timer = NULL;
}

static const struct psapd_validator validator = {.size = sizeof validator, .check = check};

PSAPD_PLUGIN(.name = "validate-scripted", .options = options, .release = release,
             .validator = &validator);
