#include "psapctl/report.h"

#include <math.h>

#include "base/clock.h"
#include "base/text.h"
#include "incident/priority.h"
#include "intake/answer.h"
#include "psapctl/commands.h"

static void print_field(struct arena *arena, const char *label, const char *value)
{
    if (value)
        say("  %-13s %s", label, span_of(text_keep_line(arena, span_of(value))).data);
}

static void print_pairs(struct arena *arena, const char *label, const pair_list *pairs)
{
    for (size_t i = 0; i < pairs->count; i++)
        print_field(arena, label,
                    arena_format(arena, "%s = %s", span_of(pairs->items[i].name).data,
                                 span_of(pairs->items[i].value).data));
}

static void print_answer(const struct call *call)
{
    const char *alert_error = alert_error_text(call->answer.alert_error);
    struct priority priority = priority_of_call(call);

    say("%s", call_title(call));
    print_field(call->arena, "Answer",
                arena_format(call->arena, "%d, %s", call->answer.status,
                             disposition_name(call->disposition)));
    print_field(call->arena, "Alert error", alert_error);
    if (call->disposition == DISPOSITION_QUEUED)
        say("  %-13s %d: %s", "Priority", priority.level, priority.reason);
    print_field(call->arena, "From", call->request.from);
    print_field(call->arena, "Target", call->request.target);
    print_field(call->arena, "Text", call->text);
    print_pairs(call->arena, "Callback", &call->callbacks);
}

static void print_info(struct arena *arena, const struct cap_info *info)
{
    say("Info in %s", info->language);
    print_field(arena, "Event", info->event);
    for (size_t i = 0; i < info->categories.count; i++)
        print_field(arena, "Category", info->categories.items[i]);
    print_field(arena, "Urgency", info->urgency);
    print_field(arena, "Severity", info->severity);
    print_field(arena, "Certainty", info->certainty);
    print_field(arena, "Headline", info->headline);
    print_field(arena, "Description", info->description);
    print_field(arena, "Instruction", info->instruction);
    print_pairs(arena, "Event code", &info->event_codes);
    print_pairs(arena, "Parameter", &info->parameters);
    for (size_t i = 0; i < info->resources.count; i++)
        print_field(arena, "Resource", info->resources.items[i].description);
    for (size_t i = 0; i < info->areas.count; i++)
        print_field(arena, "Area", info->areas.items[i].description);
}

static void print_alert(struct arena *arena, const struct alert *alert)
{
    say("Alert, CAP %s%s", alert->version ? alert->version : "of no known version",
        alert->salvaged ? ", salvaged" : "");
    print_field(arena, "Identifier", alert->identifier);
    print_field(arena, "Sender", alert->sender);
    print_field(arena, "Sent", alert->sent ? time_format_short(alert->sent).text : NULL);
    print_field(arena, "Status", alert->status);
    print_field(arena, "Type", alert->msg_type);
    for (size_t i = 0; i < alert->references.count; i++)
        print_field(arena, "Follows", alert->references.items[i].identifier);
    for (size_t i = 0; i < alert->infos.count; i++)
        print_info(arena, &alert->infos.items[i]);
}

static void print_location(struct arena *arena, const struct location *location, bool is_best)
{
    say("%s: %s%s", is_best ? "Best location" : "Location", shape_name(location->shape),
        location->doubtful ? ", doubtful" : "");
    if (location_has_position(location))
        say("  %-13s %.10g, %.10g", "Centre", location->centre.lat, location->centre.lon);
    if (!isnan(location->uncertainty))
        say("  %-13s %.10g m", "Within", location->uncertainty);
    print_field(arena, "Address", location->address);
    print_field(arena, "Area", location->description);
    print_field(arena, "Method", location->method);
}

static void print_block(struct arena *arena, const struct data_block *block)
{
    say("Data: %s", block->type);
    print_pairs(arena, "Field", &block->fields);
    for (size_t i = 0; i < block->contacts.count; i++) {
        print_field(arena, "Contact", block->contacts.items[i].name);
        print_pairs(arena, "Phone", &block->contacts.items[i].phones);
    }
}

void report_print(const struct call *call)
{
    const struct findings *findings = &call->findings;

    print_answer(call);
    if (call->policy.priority)
        say("Priority %d: %s", call->policy.priority, call->policy.priority_reason);
    if (call->policy.queue)
        say("Queue: %s", call->policy.queue);
    if (call->alert)
        print_alert(call->arena, call->alert);
    for (size_t i = 0; i < call->locations.count; i++)
        print_location(call->arena, &call->locations.items[i], i == 0);
    for (size_t i = 0; i < call->data.count; i++)
        print_block(call->arena, &call->data.items[i]);

    say(findings->list.count ? "Findings" : "No findings");
    for (int level = PSAPD_ERROR; level >= PSAPD_NOTE; level--) {
        for (size_t i = 0; i < findings->list.count; i++) {
            const struct finding *finding = &findings->list.items[i];

            if ((int)finding->level == level)
                say("  %-7s %s: %s", finding_level_name(finding->level), finding->code,
                    finding->message);
        }
    }
}

const char *report_cause(const struct call *call)
{
    const struct finding *gravest = NULL;

    for (size_t i = 0; i < call->findings.list.count; i++) {
        if (!gravest || call->findings.list.items[i].level > gravest->level)
            gravest = &call->findings.list.items[i];
    }
    return gravest ? gravest->message : "it holds nothing that can be read.";
}
