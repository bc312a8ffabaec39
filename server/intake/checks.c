#include "intake/checks.h"

#include <stdlib.h>
#include <sys/queue.h>

#include "base/clock.h"
#include "base/log.h"
#include "intake/answer.h"

/* Both of these live in the call's arena. */
struct request_run {
    size_t unfinished;
    void (*done)(void *context);
    void *context;
};

struct run {
    struct checks *checks;
    struct request_run *request;
    struct call *call;
    size_t next_turn; /* counts through every plugin at every stage */
    struct plugin *plugin;
    enum psapd_verdict verdict;
    int64_t began;
    struct timer *timer;
    TAILQ_ENTRY(run) link;
};

struct checks {
    struct host *host;
    int64_t timeout;
    bool refuses_unknown;
    psapd_ticket last_ticket;
    TAILQ_HEAD(, run) under_way;
};

static void advance(struct run *run);

static struct run *find_run(struct checks *checks, const struct plugin *plugin, psapd_ticket ticket)
{
    struct run *run;

    TAILQ_FOREACH (run, &checks->under_way, link) {
        if (run->call->ticket == ticket && run->plugin == plugin && run->verdict == PSAPD_PENDING)
            return run;
    }
    return NULL;
}

static struct call *pending_call(void *context, const struct plugin *plugin, psapd_ticket ticket)
{
    struct run *run = find_run(context, plugin, ticket);

    return run ? run->call : NULL;
}

/* The call moves on from the loop, not from inside the plugin that completed it. */
static void complete(void *context, const struct plugin *plugin, psapd_ticket ticket,
                     enum psapd_verdict verdict)
{
    struct run *run = find_run(context, plugin, ticket);

    if (!run)
        return;
    run->verdict = verdict == PSAPD_PENDING ? PSAPD_FAILED : verdict;
    if (run->timer)
        timer_start(run->timer, 0);
}

struct checks *checks_new(struct host *host, int64_t timeout, bool refuses_unknown)
{
    struct checks *checks = calloc(1, sizeof *checks);

    if (!checks)
        return NULL;
    checks->host = host;
    checks->timeout = timeout;
    checks->refuses_unknown = refuses_unknown;
    TAILQ_INIT(&checks->under_way);
    host->checks = (struct host_checks){checks, pending_call, complete};
    return checks;
}

void checks_free(struct checks *checks)
{
    if (checks)
        checks->host->checks = (struct host_checks){0};
    free(checks);
}

static void apply_verdict(struct run *run)
{
    struct call *call = run->call;
    const char *name = run->plugin->name;

    TAILQ_REMOVE(&run->checks->under_way, run, link);
    plugin_count_use(run->plugin, run->began, run->verdict > PSAPD_REFUSE);
    if (run->verdict == PSAPD_REFUSE) {
        run->plugin->counters.refusals++;
        finding_error(&call->findings, "plugin.refused", "%s refused the call: %s", name,
                      call->answer.reason ? call->answer.reason : "it gave no reason.");
        if (call->disposition != DISPOSITION_REJECTED && !call->is_answered)
            answer_refuse(call);
    } else if (run->verdict == PSAPD_PENDING) {
        log_warning("%s did not finish a check in time", name);
        finding_warning(&call->findings, "plugin.timeout",
                        "%s did not finish its check in time, so the call went on without it.",
                        name);
    } else if (run->verdict != PSAPD_CONTINUE) {
        log_warning("%s could not check a call", name);
        finding_warning(&call->findings, "plugin.failed",
                        "%s could not make its check, so the call went on without it.", name);
    }
}

static void resume(void *context)
{
    struct run *run = context;

    timer_free(run->timer);
    run->timer = NULL;
    apply_verdict(run);
    advance(run);
}

/* Returns whether the check has ended. */
static bool begin_check(struct run *run, struct plugin *plugin, enum stage stage)
{
    struct checks *checks = run->checks;

    run->plugin = plugin;
    run->verdict = PSAPD_PENDING;
    run->began = clock_microseconds();
    run->call->ticket = ++checks->last_ticket;
    TAILQ_INSERT_TAIL(&checks->under_way, run, link);

    enum psapd_verdict verdict = plugin_check(plugin, stage, run->call);
    if (verdict != PSAPD_PENDING)
        run->verdict = verdict;
    if (run->verdict == PSAPD_PENDING)
        run->timer = timer_new(checks->host->loop, resume, run);
    if (run->timer)
        timer_start(run->timer, checks->timeout);
    else
        apply_verdict(run);
    return !run->timer;
}

static void finish_one(struct request_run *request)
{
    if (--request->unfinished == 0)
        request->done(request->context);
}

static void advance(struct run *run)
{
    const struct host *host = run->checks->host;

    while (run->next_turn < STAGE_COUNT * host->plugins.count && run->verdict != PSAPD_REFUSE) {
        enum stage stage = (enum stage)(run->next_turn / host->plugins.count);
        struct plugin *plugin = host->plugins.items[run->next_turn++ % host->plugins.count];

        if (stage == STAGE_VALIDATE && run->checks->refuses_unknown && !run->call->is_answered &&
            run->call->identity.level < IDENTITY_ASSERTED) {
            answer_refuse_unknown(run->call);
            break;
        }
        if (stage == STAGE_IDENTIFY && call_has_check_by(run->call, plugin->name))
            continue; /* from the first reading: a proof for one use would not pass again */
        if (plugin_checks_at(plugin, stage) && !begin_check(run, plugin, stage))
            return;
    }
    finish_one(run->request);
}

void checks_run(struct checks *checks, struct call *first, void (*done)(void *context),
                void *context)
{
    struct request_run *request = arena_alloc(first->arena, sizeof *request);

    if (!request) {
        done(context);
        return;
    }

    /* This function counts as one, so that the calls outlive the loop. */
    *request = (struct request_run){1, done, context};
    for (struct call *call = first; call; call = call->next) {
        struct run *run = arena_alloc(first->arena, sizeof *run);

        if (!run)
            break;
        *run = (struct run){.checks = checks, .request = request, .call = call};
        request->unfinished++;
        advance(run);
    }
    finish_one(request);
}

void checks_hurry(struct checks *checks)
{
    struct run *run;

    checks->timeout = 0;
    TAILQ_FOREACH (run, &checks->under_way, link)
        timer_start(run->timer, 0);
}
