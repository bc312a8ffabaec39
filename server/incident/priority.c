#include "incident/priority.h"

#include "base/text.h"

/* What is not known is not assumed to be harmless. */
enum { PRIORITY_OF_THE_UNKNOWN = 2, PRIORITY_OF_A_LONE_CANCEL = 4 };

/* The level is the sum of three steps. Each table ends with the step for any other value. */
struct step {
    const char *value;
    int step;
    const char *words;
};

static const struct step severities[] = {
    {"Extreme", 1, "Extreme threat"},
    {"Severe", 2, "Severe threat"},
    {"Moderate", 3, "Moderate threat"},
    {"Minor", 4, "Minor threat"},
    {NULL, PRIORITY_OF_THE_UNKNOWN, "Threat of unknown severity"},
};

static const struct step urgencies[] = {
    {"Immediate", -1, "action needed now"}, {"Expected", 0, "action needed soon"},
    {"Future", 1, "action needed later"},   {"Past", 1, "action no longer needed"},
    {NULL, 0, "urgency unknown"},
};

static const struct step certainties[] = {
    {"Observed", 0, "observed"}, {"Likely", 0, "likely"},        {"Possible", 1, "only possible"},
    {"Unlikely", 2, "unlikely"}, {NULL, 0, "certainty unknown"},
};

static const struct step *step_for(const struct step *table, const char *value)
{
    while (table->value && !text_equal(table->value, value))
        table++;
    return table;
}

static int clamp(int level)
{
    if (level < PRIORITY_HIGHEST)
        return PRIORITY_HIGHEST;
    return level > PRIORITY_LOWEST ? PRIORITY_LOWEST : level;
}

/* The gravest of the info blocks decides. */
static struct priority priority_of_alert(struct arena *arena, const struct alert *alert)
{
    struct priority gravest = {PRIORITY_LOWEST + 1, NULL};

    for (size_t i = 0; i < alert->infos.count; i++) {
        const struct cap_info *info = &alert->infos.items[i];
        const struct step *severity = step_for(severities, info->severity);
        const struct step *urgency = step_for(urgencies, info->urgency);
        const struct step *certainty = step_for(certainties, info->certainty);
        int level = clamp(severity->step + urgency->step + certainty->step);

        if (level < gravest.level)
            gravest = (struct priority){level, arena_format(arena, "%s, %s, %s.", severity->words,
                                                            urgency->words, certainty->words)};
    }
    return gravest;
}

struct priority priority_of_call(const struct call *call)
{
    const struct alert *alert = call->alert;

    if (call->policy.priority)
        return (struct priority){clamp(call->policy.priority), call->policy.priority_reason};
    if (alert && alert_says_what_happened(alert)) {
        struct priority stated = priority_of_alert(call->arena, alert);

        if (!alert->salvaged || stated.level <= PRIORITY_OF_THE_UNKNOWN)
            return stated;
        return (struct priority){
            PRIORITY_OF_THE_UNKNOWN,
            "The alert is damaged, so the emergency may be graver than it says."};
    }
    if (alert && !alert->salvaged && text_equal(alert->msg_type, "Cancel"))
        return (struct priority){PRIORITY_OF_A_LONE_CANCEL, "Only a cancellation has arrived."};
    return (struct priority){PRIORITY_OF_THE_UNKNOWN,
                             "No alert says how grave this is, so it is treated as urgent."};
}
