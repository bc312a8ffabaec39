#include "formats/cap.h"

#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "base/text.h"
#include "formats/cap_values.h"
#include "formats/coding.h"

static const char *const statuses[] = {"Actual", "Exercise", "System", "Test", "Draft", NULL};
static const char *const message_types[] = {"Alert", "Update", "Cancel", "Ack", "Error", NULL};
static const char *const scopes[] = {"Public", "Restricted", "Private", NULL};
const char *const cap_urgencies[] = {"Immediate", "Expected", "Future", "Past", "Unknown", NULL};
const char *const cap_severities[] = {"Extreme", "Severe", "Moderate", "Minor", "Unknown", NULL};
const char *const cap_certainties[] = {"Observed", "Likely",  "Possible",
                                       "Unlikely", "Unknown", NULL};
const char *const cap_categories[] = {"Geo",   "Met",    "Safety", "Security",  "Rescue",
                                      "Fire",  "Health", "Env",    "Transport", "Infra",
                                      "CBRNE", "Other",  NULL};
static const char *const response_types[] = {"Shelter", "Evacuate", "Prepare",  "Execute", "Avoid",
                                             "Monitor", "Assess",   "AllClear", "None",    NULL};

enum kind {
    TEXT,   /* const char * */
    TEXTS,  /* string_list, an item for each element */
    WORDS,  /* string_list, an item for each word */
    TIME,   /* int64_t */
    NUMBER, /* double */
    PAIRS,  /* pair_list */
};

struct rule {
    const char *name;
    enum kind kind;
    size_t offset;
    const char *const *values;
};

#define IN_ALERT(member) offsetof(struct alert, member)
#define IN_INFO(member) offsetof(struct cap_info, member)
#define IN_RESOURCE(member) offsetof(struct cap_resource, member)
#define IN_AREA(member) offsetof(struct cap_area, member)

static const struct rule alert_rules[] = {
    {"identifier", TEXT, IN_ALERT(identifier), NULL},
    {"sender", TEXT, IN_ALERT(sender), NULL},
    {"sent", TIME, IN_ALERT(sent), NULL},
    {"status", TEXT, IN_ALERT(status), statuses},
    {"msgType", TEXT, IN_ALERT(msg_type), message_types},
    {"source", TEXT, IN_ALERT(source), NULL},
    {"scope", TEXT, IN_ALERT(scope), scopes},
    {"restriction", TEXT, IN_ALERT(restriction), NULL},
    {"addresses", WORDS, IN_ALERT(addresses), NULL},
    {"code", TEXTS, IN_ALERT(codes), NULL},
    {"note", TEXT, IN_ALERT(note), NULL},
    {"incidents", WORDS, IN_ALERT(incidents), NULL},
    {0},
};

static const struct rule info_rules[] = {
    {"language", TEXT, IN_INFO(language), NULL},
    {"category", TEXTS, IN_INFO(categories), cap_categories},
    {"event", TEXT, IN_INFO(event), NULL},
    {"responseType", TEXTS, IN_INFO(response_types), response_types},
    {"urgency", TEXT, IN_INFO(urgency), cap_urgencies},
    {"severity", TEXT, IN_INFO(severity), cap_severities},
    {"certainty", TEXT, IN_INFO(certainty), cap_certainties},
    {"audience", TEXT, IN_INFO(audience), NULL},
    {"eventCode", PAIRS, IN_INFO(event_codes), NULL},
    {"effective", TIME, IN_INFO(effective), NULL},
    {"onset", TIME, IN_INFO(onset), NULL},
    {"expires", TIME, IN_INFO(expires), NULL},
    {"senderName", TEXT, IN_INFO(sender_name), NULL},
    {"headline", TEXT, IN_INFO(headline), NULL},
    {"description", TEXT, IN_INFO(description), NULL},
    {"instruction", TEXT, IN_INFO(instruction), NULL},
    {"web", TEXT, IN_INFO(web), NULL},
    {"contact", TEXT, IN_INFO(contact), NULL},
    {"parameter", PAIRS, IN_INFO(parameters), NULL},
    {0},
};

static const struct rule resource_rules[] = {
    {"resourceDesc", TEXT, IN_RESOURCE(description), NULL},
    {"mimeType", TEXT, IN_RESOURCE(media_type), NULL},
    {"size", NUMBER, IN_RESOURCE(size), NULL},
    {"uri", TEXT, IN_RESOURCE(uri), NULL},
    {"digest", TEXT, IN_RESOURCE(digest), NULL},
    {0},
};

static const struct rule area_rules[] = {
    {"areaDesc", TEXT, IN_AREA(description), NULL},
    {"polygon", TEXTS, IN_AREA(polygons), NULL},
    {"circle", TEXTS, IN_AREA(circles), NULL},
    {"geocode", PAIRS, IN_AREA(geocodes), NULL},
    {"altitude", NUMBER, IN_AREA(altitude), NULL},
    {"ceiling", NUMBER, IN_AREA(ceiling), NULL},
    {0},
};

static const struct rule *rule_for(const struct rule *rules, const struct xml_element *element)
{
    while (rules->name && !xml_is(element, rules->name))
        rules++;
    return rules->name ? rules : NULL;
}

static const char *read_text(struct arena *arena, struct span text, const char *const *values)
{
    /* CAP 1.2 section 3.2.2 reads 1.0's "Very Likely" as "Likely". */
    if (values == cap_certainties && span_is(text, "Very Likely"))
        return "Likely";
    for (size_t i = 0; values && values[i]; i++) {
        if (span_is(text, values[i]))
            return values[i];
    }
    return text_keep(arena, text);
}

/* Words are parted by white space, and one that contains any stands in double quotes. */
static void read_words(struct arena *arena, struct span text, string_list *words)
{
    while ((text = span_trim_start(text)).size) {
        bool quoted = span_take_prefix(&text, "\"");
        const char *word =
            text_keep(arena, quoted ? span_take_until(&text, '"') : span_take_word(&text));

        if (word)
            LIST_ADD(arena, words, word);
    }
}

static void read_time(struct findings *findings, const struct xml_element *element, int64_t *time)
{
    if (!*time && time_parse(xml_text(element), time) == TIME_WITHOUT_ZONE)
        finding_note(findings, "alert.time_zone",
                     "The alert's <%s> has no time zone, so it was read as UTC. Add the offset.",
                     element->name);
}

/* CAP 1.0 writes "name=value" where later versions have two elements. */
static void read_pair(struct arena *arena, const struct xml_element *element, pair_list *pairs)
{
    struct span name = xml_text(xml_child(element, "valueName"));
    struct span value = xml_text(element->child ? xml_child(element, "value") : element);

    if (!element->child && span_find_byte(value, '='))
        name = span_take_until(&value, '=');
    if (name.size || value.size)
        LIST_ADD(arena, pairs, ((struct pair){text_keep(arena, name), text_keep(arena, value)}));
}

/* Of a value that may stand only once, the first counts. But an alert that may be real is real. */
static void apply_rule(struct findings *findings, const struct rule *rule,
                       const struct xml_element *element, void *member)
{
    struct arena *arena = findings->arena;
    struct span text = xml_text(element);

    switch (rule->kind) {
    case TEXT:
        if (!*(const char **)member || (rule->values == statuses && span_is(text, "Actual")))
            *(const char **)member = read_text(arena, text, rule->values);
        break;
    case TEXTS:
        LIST_ADD(arena, (string_list *)member, read_text(arena, text, rule->values));
        break;
    case WORDS:
        read_words(arena, text, member);
        break;
    case TIME:
        read_time(findings, element, member);
        break;
    case NUMBER:
        span_to_number(text, member);
        break;
    case PAIRS:
        read_pair(arena, element, member);
        break;
    }
}

static void apply_to_child(struct findings *findings, const struct rule *rules,
                           const struct xml_element *child, void *record)
{
    const struct rule *rule = rule_for(rules, child);

    if (!rule || xml_text(child).size == 0)
        return;

    /* Half a sentence still helps. Half a name, a number or a sensor's value misleads. */
    if (!child->cut_off || (rules == info_rules && rule->kind == TEXT))
        apply_rule(findings, rule, child, (char *)record + rule->offset);
}

/* Those in the parent's namespace go first, so that a vendor's <v:status> cannot outrank CAP's. */
static void apply_rules(struct findings *findings, const struct rule *rules,
                        const struct xml_element *parent, void *record)
{
    XML_EACH_CHILD (child, parent) {
        if (child->namespace == parent->namespace)
            apply_to_child(findings, rules, child, record);
    }
    XML_EACH_CHILD (child, parent) {
        if (child->namespace != parent->namespace)
            apply_to_child(findings, rules, child, record);
    }
}

static struct cap_resource read_resource(struct findings *findings, struct alert *alert,
                                         const struct xml_element *element)
{
    struct cap_resource resource = {.size = NAN};

    apply_rules(findings, resource_rules, element, &resource);
    resource.content = coding_base64(findings->arena, xml_text(xml_child(element, "derefUri")));
    if (resource.content.size)
        resource.number = ++alert->embedded_count;
    return resource;
}

static struct cap_area read_area(struct findings *findings, struct alert *alert,
                                 const struct xml_element *element)
{
    const double foot = 0.3048;
    struct cap_area area = {.altitude = NAN, .ceiling = NAN};

    apply_rules(findings, area_rules, element, &area);
    area.altitude *= foot;
    area.ceiling *= foot;
    cap_area_locate(findings, &area, alert);
    return area;
}

static void read_info(struct findings *findings, struct alert *alert,
                      const struct xml_element *element)
{
    struct arena *arena = findings->arena;
    struct cap_info info = {0};

    /* An alert's first block is always read: it says what happened. */
    if (alert->infos.count && !cap_count_item(findings, alert))
        return;
    apply_rules(findings, info_rules, element, &info);
    if (!info.language)
        info.language = "en-US"; /* CAP's default */
    XML_EACH_CHILD (child, element) {
        if (xml_is(child, "resource") && cap_count_item(findings, alert))
            LIST_ADD(arena, &info.resources, read_resource(findings, alert, child));
        else if (xml_is(child, "area") && cap_count_item(findings, alert))
            LIST_ADD(arena, &info.areas, read_area(findings, alert, child));
    }
    LIST_ADD(arena, &alert->infos, info);
}

static const char *version_of(const struct xml_element *element)
{
    static const char *const versions[] = {"1.0", "1.1", "1.2"};
    struct span namespace = span_trim(span_of(element->namespace));

    for (size_t i = 0; i < COUNT_OF(versions); i++) {
        if (span_ends_with(namespace, versions[i]) && strcasestr(namespace.data, "cap"))
            return versions[i];
    }
    return NULL;
}

bool cap_is_alert(const struct xml_element *element)
{
    if (!xml_is(element, "alert"))
        return false;
    XML_EACH_CHILD (child, element) {
        if (rule_for(alert_rules, child) || rule_for(info_rules, child) || xml_is(child, "info"))
            return true;
    }
    return !element->child && !element->has_own_text;
}

struct alert *cap_read(struct findings *findings, const struct xml_element *element, bool salvaged,
                       size_t *item_count)
{
    struct alert *alert = arena_alloc(findings->arena, sizeof *alert);
    bool has_loose_info = false;

    if (!alert)
        return NULL;
    *alert = (struct alert){.element = element,
                            .salvaged = salvaged,
                            .version = version_of(element),
                            .item_count = item_count};
    apply_rules(findings, alert_rules, element, alert);

    XML_EACH_CHILD (child, element) {
        if (xml_is(child, "info"))
            read_info(findings, alert, child);
        else if (xml_is(child, "references") && !child->cut_off)
            cap_read_references(findings, xml_text(child), alert);
        else
            has_loose_info |= rule_for(info_rules, child) || xml_is(child, "area");
    }
    if (has_loose_info)
        read_info(findings, alert, element);
    return alert;
}

bool alert_says_what_happened(const struct alert *alert)
{
    for (size_t i = 0; i < alert->infos.count; i++) {
        const struct cap_info *info = &alert->infos.items[i];

        if (info->event || info->categories.count || info->headline || info->description)
            return true;
    }
    return false;
}

bool alert_follows_another(const struct alert *alert)
{
    return text_index(message_types, alert->msg_type) > 0;
}

const char *alert_parameter(const struct alert *alert, const char *name)
{
    const char *value = NULL;

    for (size_t i = 0; !value && i < alert->infos.count; i++)
        value = pair_find(&alert->infos.items[i].parameters, name, 0);
    return value;
}
