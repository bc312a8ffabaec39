/* validate-rules: policy without C. */
#include "validate-rules/match.h"

static const struct psapd_option options[] = {
    {.name = "rules",
     .type = PSAPD_JSON,
     .live = true,
     .help = "A list of rules, each like {\"name\": \"Gas\", \"when\": {\"event\": \"Gas*\"}, "
             "\"then\": {\"priority\": 1}}."},
    {0},
};

/* What earlier rules have set, and later ones therefore leave alone. */
struct decided {
    bool priority;
    bool queue;
    bool forward;
};

static bool load_rules(const struct psapd_host *host, psapd_plugin *self)
{
    json_t *rules = rules_read(host, self, host->option(self, "rules"));

    if (!rules)
        return false;
    json_decref(host->state(self));
    host->set_state(self, rules);
    return true;
}

static void release(const struct psapd_host *host, psapd_plugin *self)
{
    json_decref(host->state(self));
}

static const char *text_at(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

static void act(const struct psapd_host *host, psapd_call *call, const json_t *rule,
                enum match match, struct decided *decided)
{
    const json_t *then = json_object_get(rule, "then");
    int priority = (int)json_integer_value(json_object_get(then, "priority"));

    if (match == MATCH_PART && priority > host->priority(call))
        priority = 0;
    if (priority && !decided->priority)
        host->set_priority(call, priority, "Set by the rule \"%s\".", text_at(rule, "name"));
    if (text_at(then, "queue") && !decided->queue)
        host->set_queue(call, text_at(then, "queue"));
    if (json_object_get(then, "forward") && !decided->forward)
        host->set_forward(call, json_is_true(json_object_get(then, "forward")));
    decided->forward |= json_object_get(then, "forward") != NULL;
    decided->priority |= priority != 0;
    decided->queue |= text_at(then, "queue") != NULL;

    if (text_at(then, "note"))
        host->add_finding(call, PSAPD_NOTE, "rule.note", "%s", text_at(then, "note"));
    if (text_at(then, "warning"))
        host->add_finding(call, PSAPD_WARNING, "rule.warning", "%s", text_at(then, "warning"));
}

static enum psapd_verdict check(const struct psapd_host *host, psapd_plugin *self, psapd_call *call)
{
    const json_t *rules = host->state(self);
    struct decided decided = {0};

    for (size_t i = 0; i < json_array_size(rules); i++) {
        const json_t *rule = json_array_get(rules, i);
        const json_t *then = json_object_get(rule, "then");
        enum match match = call_match(host, call, json_object_get(rule, "when"));

        if (match != MATCH_NONE)
            act(host, call, rule, match, &decided);
        if (match != MATCH_WHOLE)
            continue;
        if (text_at(then, "refuse"))
            return host->refuse(call, "%s", text_at(then, "refuse"));
        if (json_is_true(json_object_get(then, "stop")))
            break;
    }
    return PSAPD_CONTINUE;
}

static const struct psapd_validator validator = {
    .size = sizeof validator, .check = check, .allows_dry_run = true};

PSAPD_PLUGIN(.name = "validate-rules",
             .summary = "Sets priorities and queues, adds findings and refuses calls, by rules.",
             .options = options, .configure = load_rules, .reconfigure = load_rules,
             .release = release, .validator = &validator);
