#include "intake/route_stage.h"

#include "base/clock.h"
#include "base/log.h"
#include "routing/relay.h"

/* A hint must not hold up the alarm for longer. */
#define DISTRICT_WAIT SECOND

/* It lives in the call's arena. */
struct stage_run {
    const struct routing *routing;
    struct call *first;
    void (*done)(void *context);
    void *context;

    struct forwarding forwarding;
    struct call *call; /* whose district is looked for */
    struct route_search search;
    int64_t deadline;
};

static void keep_here(struct call *call, const char *failure)
{
    if (call->disposition == DISPOSITION_REJECTED)
        return;
    finding_error(&call->findings, "route.undelivered", "No next hop took the call. %s", failure);
    if (call->disposition == DISPOSITION_TEST)
        call->answer.status = 504; /* a test must not pass that has reached no centre */
    else
        call->onward = ONWARD_RELAY;
}

static void mark_forwarded(struct call *call, const struct forwarding *forwarding)
{
    const struct outcome *outcome = &forwarding->final->outcome;

    for (const struct tried_hop *hop = forwarding->hops.items; hop < forwarding->final; hop++)
        finding_warning(&call->findings, "route.failed", "%s did not take the call: %s.",
                        hop->route.uri, outcome_text(call->arena, &hop->outcome));
    finding_note(&call->findings, "route.forwarded", "Forwarded to %s, which answered %s.",
                 forwarding->final->route.uri, outcome_text(call->arena, outcome));
    call->disposition = DISPOSITION_FORWARDED;
    call->answer = (struct answer){
        .status = outcome->status,
        .reason = outcome->reason,
        .relayed_headers = relay_answer_headers(call->arena, outcome),
    };
}

static void end_forwarding(void *context)
{
    struct stage_run *run = context;
    const char *failure = run->forwarding.final ? NULL : forwarding_failure(&run->forwarding);

    if (failure)
        log_error("no next hop took a call, so it is kept here");
    for (struct call *call = run->first; call; call = call->next) {
        if (failure)
            keep_here(call, failure);
        else
            mark_forwarded(call, &run->forwarding);
    }
    run->done(run->context);
}

static void forward(struct stage_run *run, const struct call *call)
{
    int64_t spent = clock_now() - call->received;

    run->forwarding = (struct forwarding){
        .routing = run->routing,
        .arena = call->arena,
        .time_spent = spent > 0 && spent < MINUTE ? spent : 0, /* or the clock was stepped */
        .done = end_forwarding,
        .context = run,
    };
    relay_prepare(&run->forwarding, call, call_proved_origin(call));
    forwarding_begin(&run->forwarding);
}

static void look_at(struct stage_run *run, struct call *call);

static void take_district(void *context)
{
    struct stage_run *run = context;
    struct call *call = run->call;
    const struct route *best = run->search.routes.items;

    if (run->search.routes.count && !routing_is_own(run->routing, call->arena, best->uri)) {
        call->elsewhere = (struct pair){best->name, best->uri};
        finding_warning(&call->findings, "route.elsewhere",
                        "The call's location is outside this centre's district. %s serves it.",
                        best->name ? best->name : best->uri);
    }
    look_at(run, call->next);
}

static void look_at(struct stage_run *run, struct call *call)
{
    while (call && call->disposition != DISPOSITION_QUEUED)
        call = call->next;
    if (!call) {
        run->done(run->context);
        return;
    }
    run->call = call;
    run->search = (struct route_search){
        .host = run->routing->host, .arena = call->arena, .timeout = run->routing->route_timeout};
    search_begin(&run->search, &call->locations, call->request.target);
    search_more(&run->search, run->deadline, take_district, run);
}

static const struct call *first_accepted(const struct call *call)
{
    while (call && call->disposition == DISPOSITION_REJECTED)
        call = call->next;
    return call;
}

void route_stage_run(const struct routing *routing, struct call *first, void (*done)(void *context),
                     void *context)
{
    bool forwards = routing->role == AS_ESRP && !first->is_answered && first_accepted(first);
    bool looks = routing->role == AS_PSAP && host_has_router(routing->host);
    struct stage_run *run = forwards || looks ? arena_alloc(first->arena, sizeof *run) : NULL;

    for (struct call *call = first; call; call = call->next) {
        if (routing->role == AS_AGGREGATOR && call->policy.forward)
            call->onward = ONWARD_FORWARD;
    }
    if (!run) {
        done(context);
        return;
    }
    *run = (struct stage_run){routing, first, done, context,
                              .deadline = clock_monotonic() + DISTRICT_WAIT};
    if (forwards)
        forward(run, first_accepted(first));
    else
        look_at(run, first);
}
