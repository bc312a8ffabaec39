/*
 * POST /plugins/{name}/dry-run: what other options would have done to recent calls. Two trial
 * instances judge each call, one with today's options and one with those that are proposed.
 */
#include "api/context.h"
#include "api/handlers.h"
#include "api/input.h"
#include "api/overrides.h"
#include "base/json.h"
#include "base/text.h"
#include "formats/call_json.h"
#include "host/live.h"
#include "intake/recall.h"
#include "store/queues.h"

enum { USUAL_CALLS = 200, MOST_CALLS = 5000 };
enum side { BEFORE, AFTER, SIDES };

struct dry_run {
    struct exchange *exchange;
    const struct plugin *plugin;
    struct overrides overrides;
    struct plugin trials[SIDES];
    struct recall recall;
    string_list queues;
    int64_t before_id;
    int64_t examined;
    int64_t unreadable;
    json_t *changes;
};

/* The functions down to compare() run on the event loop. */
static void begin_trials(void *context)
{
    struct dry_run *run = context;
    struct error error;

    if (!plugin_begin_trial(&run->trials[AFTER], run->plugin, &run->overrides.wanted, &error) ||
        !plugin_begin_trial(&run->trials[BEFORE], run->plugin, &run->overrides.stored, &error))
        respond_problem(run->exchange, 422, "The options cannot be used: %s.", error.text);
}

static void end_trials(void *context)
{
    struct dry_run *run = context;

    for (int side = 0; side < SIDES; side++)
        plugin_end_trial(&run->trials[side]);
}

static void parse(void *context)
{
    struct dry_run *run = context;

    recall_parse(&run->recall, run->exchange->api->setup.host);
}

static const char *queue_of(const struct dry_run *run, struct call *call)
{
    for (size_t i = 0; i < run->queues.count; i++) {
        if (text_same(run->queues.items[i], call->policy.queue))
            return run->queues.items[i];
    }
    if (call->policy.queue)
        queue_report_unknown(&call->findings, call->policy.queue);
    return DEFAULT_QUEUE;
}

static json_t *effect_json(struct dry_run *run, enum side side)
{
    struct call *call = call_fork(run->recall.call);

    if (!call)
        return NULL;
    call->findings = (struct findings){.arena = call->arena};

    bool is_refused = plugin_check(&run->trials[side], STAGE_VALIDATE, call) == PSAPD_REFUSE;
    const char *queue = queue_of(run, call);
    const struct member members[] = {
        {"priority", json_integer(priority_of_call(call).level)},
        {"queue", json_text(queue)},
        {"refusal", json_text(is_refused ? span_of(call->answer.reason).data : NULL)},
        {"findings", findings_json(&call->findings)},
    };
    call_drop_view(call);
    return JSON_OBJECT_OF(members);
}

static void compare(void *context)
{
    struct dry_run *run = context;
    struct call *call = run->recall.call;
    json_t *before = effect_json(run, BEFORE);
    json_t *after = effect_json(run, AFTER);

    if (!json_equal(before, after)) {
        const struct member members[] = {
            {"call_id", json_id(call->id)},
            {"incident_id", json_id(call->incident_id)},
            {"received", json_time(call->received)},
            {"title", json_text(call_title(call))},
            {"sender", json_text(*call_sender(call) ? call_sender(call) : NULL)},
            {"before", json_incref(before)},
            {"after", json_incref(after)},
        };
        run->changes = json_append(run->changes, JSON_OBJECT_OF(members));
    }
    json_decref(before);
    json_decref(after);
}

static void load_queues(struct dry_run *run, struct txn *txn)
{
    struct arena *arena = run->exchange->arena;
    queue_list queues = store_list_queues(txn, 0, INT32_MAX);

    for (size_t i = 0; i < queues.count; i++)
        LIST_ADD(arena, &run->queues, arena_copy(arena, span_of(queues.items[i].name)));
}

/* False once there is no older call. */
static bool load_next(struct dry_run *run, struct arena *arena)
{
    struct store *store = run->exchange->api->setup.store;
    struct txn *txn = store_read_begin(store);
    call_summaries next = {0};

    if (txn && run->queues.count == 0)
        load_queues(run, txn);
    if (txn)
        next = store_find_calls(txn, &(struct call_filter){.before_id = run->before_id}, 1);
    if (next.count) {
        run->before_id = next.items[0].outcome.id;
        recall_load(&run->recall, txn, arena, &next.items[0]);
    }
    if (!txn || !store_read_end(store, txn))
        return respond_unavailable(run->exchange);
    return next.count > 0;
}

static bool examine_next(struct dry_run *run)
{
    struct arena *arena = arena_new();
    bool goes_on = arena && load_next(run, arena) && visit_loop(run->exchange, parse, run);

    if (goes_on)
        recall_decode(&run->recall, intake_registry(run->exchange->api->setup.intake));
    if (goes_on && run->recall.call) {
        run->examined++;
        goes_on = visit_loop(run->exchange, compare, run);
    } else if (goes_on) {
        run->unreadable++;
    }
    recall_release(&run->recall);
    arena_free(arena);
    return goes_on;
}

void dry_run_make(struct exchange *exchange)
{
    struct dry_run run = {.exchange = exchange, .plugin = plugin_from_path(exchange)};
    int64_t calls = USUAL_CALLS;

    if (!run.plugin || !input_integer(exchange, "calls", OPTIONAL, 1, MOST_CALLS, &calls) ||
        !overrides_read(exchange, run.plugin, &run.overrides))
        return;
    if (!run.plugin->validator.allows_dry_run) {
        respond_problem(exchange, 409, "%s does not allow a dry run.", run.plugin->name);
        return;
    }
    run.changes = json_array();
    visit_loop(exchange, begin_trials, &run);
    while (!exchange->status && calls-- > 0 && examine_next(&run))
        continue;
    /* Once the loop has stopped, it waits for this worker and touches no plugin. */
    if (!visit_loop(exchange, end_trials, &run))
        end_trials(&run);
    if (!exchange->status)
        respond_json(exchange, 200,
                     json_pack("{s:I, s:I, s:O}", "examined", (json_int_t)run.examined,
                               "unreadable", (json_int_t)run.unreadable, "changes", run.changes));
    json_decref(run.changes);
}
