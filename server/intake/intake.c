#include "intake/intake.h"

#include <inttypes.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/log.h"
#include "base/text.h"
#include "formats/mime.h"
#include "intake/admission.h"
#include "intake/answer.h"
#include "intake/checks.h"
#include "intake/decode.h"
#include "intake/fetching.h"
#include "intake/references.h"
#include "intake/route_stage.h"
#include "intake/wait.h"
#include "store/calls.h"

const struct psapd_option intake_options[] = {
    {.name = "unknown_senders",
     .type = PSAPD_CHOICE,
     .choices = (const char *const[]){"accept", "refuse", NULL},
     .help = "Whether to take calls that no identity check has verified or asserted. Without it, "
             "only an aggregator refuses them."},
    {.name = "rate_limit",
     .type = PSAPD_INTEGER,
     .fallback = "200",
     .maximum = 1000000,
     .help = "Calls a second from one address, counted apart for UDP; 0 is no limit."},
    {.name = "rate_exempt",
     .type = PSAPD_NETWORKS,
     .help = "Networks without a rate limit, such as border proxies that carry everyone's calls."},
    {.name = "refused_log_mib",
     .type = PSAPD_INTEGER,
     .fallback = "256",
     .minimum = 1,
     .maximum = 1000000,
     .help = "How many MiB of refused calls the call log keeps. The oldest go first."},
    {.name = "answer_wait",
     .type = PSAPD_DURATION,
     .fallback = "1s",
     .maximum = 10 * SECOND,
     .help = "How long the answer waits for an alert or a certificate that is named by URI."},
    {.name = "fetch_attempts",
     .type = PSAPD_INTEGER,
     .fallback = "10",
     .minimum = 1,
     .maximum = 100,
     .help = "How often a document is tried before its fetch has failed."},
    {.name = "check_timeout",
     .type = PSAPD_DURATION,
     .fallback = "1s",
     .minimum = 1,
     .maximum = 10 * SECOND,
     .help = "How long a plugin's check may stay pending before the call goes on without it."},
    {0},
};

static const char cannot_store[] = "Cannot Store The Call";

/* One request on its way. It lives in the call's arena. */
struct passage {
    struct intake *intake;
    struct plugin *transport;
    void *token;
    struct call *call;
    struct call_record *record;
    size_t weight; /* that admission counts for it */
    struct wait wait;
    struct store_trip trip;
};

struct intake {
    struct host *host;
    struct store *store;
    const struct routing *routing;
    struct admission *admission;
    struct checks *checks;
    struct registry *registry;
    struct fetching *fetching;
    int64_t room_for_refusals;
    struct answer_counts answers;
    atomic_bool open;
};

static void send_reply(struct intake *intake, struct plugin *transport, void *token,
                       const struct reply *reply)
{
    int status = reply->answer.status;

    if (status >= 0 && status < STATUS_LIMIT)
        intake->answers.by_status[status]++;
    plugin_answer(transport, token, &reply->answer);
}

/* On a 503 a sender tries another node (RFC 3263), which is of use only if there can be one. */
static int status_for(const struct intake *intake, const char *reason)
{
    return reason == cannot_store && store_is_shared(intake->store) ? 503 : 500;
}

static void turn_away(struct intake *intake, struct plugin *transport, struct call *call,
                      void *token, const char *reason)
{
    struct reply reply;

    reply_try_later(&reply, status_for(intake, reason), reason);
    send_reply(intake, transport, token, &reply);
    call_free(call);
}

static void finish(struct passage *passage, const char *failure)
{
    struct call *call = passage->call;
    struct reply reply;

    admission_leave(passage->intake->admission, &call->request, passage->weight);
    if (failure && call->disposition != DISPOSITION_FORWARDED) {
        turn_away(passage->intake, passage->transport, call, passage->token, failure);
        return;
    }
    reply_to_request(&reply, call);
    send_reply(passage->intake, passage->transport, passage->token, &reply);
    call_free(call);
}

/* With nothing that the sender wrote, which may be secret or personal. */
static void log_calls(const struct call *first)
{
    for (const struct call *call = first; call; call = call->next) {
        char incident[40] = "";

        if (call->incident_id)
            snprintf(incident, sizeof incident, ", incident %" PRId64, call->incident_id);
        log_info("call %" PRId64 " from %s over %s: %d, %s%s", call->id,
                 span_of(call->request.peer).data, span_of(call->request.protocol).data,
                 call->answer.status, disposition_name(call->disposition), incident);
    }
}

static void log_unstored(const struct call *call, int status)
{
    log_warning("a call from %s over %s: %d, not stored", span_of(call->request.peer).data,
                span_of(call->request.protocol).data, status);
}

static void answer_stored(void *context, bool stored)
{
    struct passage *passage = context;

    if (stored)
        log_calls(passage->call);
    else
        log_unstored(passage->call, status_for(passage->intake, cannot_store));
    wait_hand_over(&passage->wait, stored);
    finish(passage, stored ? NULL : cannot_store);
}

/* On the writer thread. */
static void write_calls(struct txn *txn, void *context)
{
    struct passage *passage = context;

    store_add_calls(txn, passage->record);
    store_limit_refusals(txn, passage->record, passage->intake->room_for_refusals);
}

static void hand_to_store(void *context)
{
    struct passage *passage = context;
    const struct intake *intake = passage->intake;

    wait_conclude(&passage->wait);
    references_report(passage->call);
    passage->record = call_records_prepare(passage->call);
    if (arena_failed(passage->call->arena)) {
        log_error("out of memory: a call was turned away");
        wait_hand_over(&passage->wait, false);
        finish(passage, "Overloaded");
        return;
    }

    /* The writer may be waiting for a server that is gone, and the sender should not. */
    if (store_is_shared(intake->store) && !store_is_writable(intake->store)) {
        answer_stored(passage, false);
        return;
    }
    passage->trip =
        (struct store_trip){.work = write_calls, .done = answer_stored, .context = passage};
    store_send(intake->store, intake->host->loop, &passage->trip);
}

static void run_route_stage(void *context)
{
    struct passage *passage = context;

    route_stage_run(passage->intake->routing, passage->call, hand_to_store, passage);
}

static void run_checks(void *context)
{
    struct passage *passage = context;

    checks_run(passage->intake->checks, passage->call, run_route_stage, passage);
}

static void submit(void *context, struct plugin *transport, struct call *call, void *token)
{
    struct intake *intake = context;
    struct passage *passage = arena_alloc(call->arena, sizeof *passage);

    call->request.peer_trusted = host_trusts_peer(intake->host, call);
    call->request.is_relayed = intake->host->is_proxy;

    const char *refusal =
        passage ? admission_enter(intake->admission, &call->request) : "Overloaded";

    if (refusal) {
        turn_away(intake, transport, call, token, refusal);
        return;
    }
    *passage =
        (struct passage){.intake = intake, .transport = transport, .token = token, .call = call};

    call->transport_findings = call->findings.list.count;
    call_decode(call, intake->registry);
    passage->weight = admission_reweigh(intake->admission, &call->request, arena_size(call->arena));
    if (call->answer.status == 513) {
        log_unstored(call, 513);
        finish(passage, NULL);
        return;
    }
    wait_begin(&passage->wait, intake->fetching, call, run_checks, passage);
}

static bool is_ready(const void *context)
{
    return intake_is_ready(context);
}

static void note_shedding(void *context)
{
    const struct intake *intake = context;

    admission_note_shedding(intake->admission);
}

static const struct sender *find_digest_user(void *context, struct arena *arena, const char *user)
{
    return registry_find(intake_registry(context), arena, BY_DIGEST_USER, user);
}

struct intake *intake_new(const struct routing *routing, struct store *store,
                          const struct options *options)
{
    const char *unknown_senders = option_text(options, "unknown_senders");
    bool refuses_unknown =
        unknown_senders ? text_equal(unknown_senders, "refuse") : routing->role == AS_AGGREGATOR;
    struct host *host = routing->host;
    struct intake *intake = calloc(1, sizeof *intake);

    if (!intake)
        return NULL;
    intake->host = host;
    intake->store = store;
    intake->routing = routing;
    intake->room_for_refusals = option_number(options, "refused_log_mib") * (int64_t)MIB;
    intake->admission = admission_new(options);
    intake->checks = checks_new(host, option_number(options, "check_timeout"), refuses_unknown);
    intake->registry = registry_new();
    intake->fetching = fetching_new((struct fetching_setup){
        .host = host,
        .store = store,
        .checks = intake->checks,
        .routing = routing,
        .registry = intake->registry,
        .answer_wait = option_number(options, "answer_wait"),
        .most_attempts = option_number(options, "fetch_attempts"),
    });
    if (!intake->admission || !intake->checks || !intake->fetching || !intake->registry ||
        !registry_reload(intake->registry, store)) {
        intake_free(intake);
        return NULL;
    }
    host->intake = (struct host_intake){intake,           submit,         is_ready,
                                        find_digest_user, ACCEPTED_TYPES, MIME_ACCEPTED_ENCODINGS,
                                        note_shedding};
    return intake;
}

void intake_free(struct intake *intake)
{
    if (!intake)
        return;
    intake->host->intake = (struct host_intake){0};

    fetching_free(intake->fetching);
    checks_free(intake->checks);
    registry_free(intake->registry);
    admission_free(intake->admission);
    free(intake);
}

void intake_open(struct intake *intake)
{
    intake->open = true;
    fetching_start(intake->fetching);
}

bool intake_drain(struct intake *intake, bool hurry)
{
    intake->open = false;
    if (hurry) {
        waits_hurry(intake->fetching);
        checks_hurry(intake->checks);
    }
    return fetching_drain(intake->fetching) && admission_is_empty(intake->admission);
}

const struct answer_counts *intake_answers(const struct intake *intake)
{
    return &intake->answers;
}

void intake_fetch_soon(const struct intake *intake)
{
    fetching_look_soon(intake->fetching);
}

struct registry *intake_registry(const struct intake *intake)
{
    return intake->registry;
}

bool intake_is_ready(const struct intake *intake)
{
    return intake->open && store_is_writable(intake->store);
}

bool intake_is_shedding(const struct intake *intake)
{
    return admission_is_shedding(intake->admission);
}
