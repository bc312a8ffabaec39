#include "validate-rules/rules.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

#include "common/bytes.h"

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

static const struct condition conditions[] = {
    {"sender", "sender", false, NULL},
    {"identity_level", "identity.level", false,
     WORDS("verified", "asserted", "unverified", "failed")},
    {"event", "event", true, NULL},
    {"category", "categories", true,
     WORDS("Geo", "Met", "Safety", "Security", "Rescue", "Fire", "Health", "Env", "Transport",
           "Infra", "CBRNE", "Other")},
    {"severity", "severity", true, WORDS("Extreme", "Severe", "Moderate", "Minor", "Unknown")},
    {"service", "request.target", false, NULL},
};

struct reader {
    const struct psapd_host *host;
    psapd_plugin *self;
    size_t number;
};

const struct condition *condition_named(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(conditions); i++) {
        if (strcmp(conditions[i].name, name) == 0)
            return &conditions[i];
    }
    return NULL;
}

PSAPD_PRINTF(2) static bool fault(const struct reader *reader, const char *format, ...)
{
    char text[400];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return reader->host->fail(reader->self, "rule %zu: %s", reader->number, text);
}

static bool is_among(const char *word, const char *const *words)
{
    while (*words && strcasecmp(word, *words) != 0)
        words++;
    return *words != NULL;
}

static bool check_pattern(const struct reader *reader, const char *name, const json_t *pattern,
                          const char *const *choices)
{
    if (json_string_length(pattern) == 0)
        return fault(reader, "\"%s\" must be a text, or a list of texts", name);
    if (choices && !is_among(json_string_value(pattern), choices))
        return fault(reader, "\"%.60s\" is no %s; those are written like \"%s\"",
                     json_string_value(pattern), name, choices[0]);
    return true;
}

static bool check_patterns(const struct reader *reader, const char *name, const json_t *patterns,
                           const char *const *choices)
{
    if (json_array_size(patterns) == 0)
        return check_pattern(reader, name, patterns, choices);
    for (size_t i = 0; i < json_array_size(patterns); i++) {
        if (!check_pattern(reader, name, json_array_get(patterns, i), choices))
            return false;
    }
    return true;
}

static bool check_range(const struct reader *reader, const char *name, json_t *range)
{
    double least = -INFINITY;
    double most = INFINITY;

    if (json_object_size(range) &&
        json_unpack(range, "{s?F, s?F !}", "min", &least, "max", &most) == 0 && least <= most)
        return true;
    return fault(reader,
                 "the range of \"%.60s\" must have a \"min\", a \"max\" not below it, or both",
                 name);
}

static bool check_parameters(const struct reader *reader, json_t *parameters)
{
    const char *name;
    json_t *test;

    if (json_object_size(parameters) == 0)
        return fault(reader, "\"parameters\" must be an object of names and values");
    json_object_foreach (parameters, name, test) {
        if (json_is_object(test) ? !check_range(reader, name, test)
                                 : !check_patterns(reader, name, test, NULL))
            return false;
    }
    return true;
}

static bool check_when(const struct reader *reader, json_t *when)
{
    const char *name;
    json_t *value;

    if (!json_is_object(when))
        return fault(reader, "\"when\" must be an object; {} is every call");
    json_object_foreach (when, name, value) {
        const struct condition *condition = condition_named(name);

        if (!condition && strcmp(name, "parameters") != 0)
            return fault(reader,
                         "\"%.60s\" is no condition; those are sender, identity_level, event, "
                         "category, severity, service and parameters",
                         name);
        if (condition ? !check_patterns(reader, name, value, condition->choices)
                      : !check_parameters(reader, value))
            return false;
    }
    return true;
}

static bool check_action(const struct reader *reader, const char *name, const json_t *value)
{
    static const char *const with_text[] = {"queue", "note", "warning", "refuse"};

    if (strcmp(name, "priority") == 0)
        return (json_integer_value(value) >= 1 && json_integer_value(value) <= 5) ||
               fault(reader, "\"priority\" must be a whole number from 1 to 5");
    if (strcmp(name, "stop") == 0 || strcmp(name, "forward") == 0)
        return json_is_boolean(value) || fault(reader, "\"%s\" must be true or false", name);
    for (size_t i = 0; i < COUNT_OF(with_text); i++) {
        if (strcmp(name, with_text[i]) == 0)
            return json_string_length(value) || fault(reader, "\"%s\" must be a text", name);
    }
    return fault(reader,
                 "\"%.60s\" is no action; those are priority, queue, forward, note, warning, "
                 "refuse and stop",
                 name);
}

static bool check_rule(const struct reader *reader, json_t *rule)
{
    const char *name;
    json_t *when;
    json_t *then;
    json_t *value;

    if (json_unpack(rule, "{s:s, s:o, s:o !}", "name", &name, "when", &when, "then", &then) != 0)
        return fault(reader,
                     "it must have a \"name\", a \"when\" and a \"then\", and nothing else");
    if (json_object_size(then) == 0)
        return fault(reader, "\"then\" must be an object with an action");
    json_object_foreach (then, name, value) {
        if (!check_action(reader, name, value))
            return false;
    }
    return check_when(reader, when);
}

json_t *rules_read(const struct psapd_host *host, psapd_plugin *self, const char *text)
{
    json_t *rules = json_loads(text ? text : "[]", 0, NULL);
    bool is_sound = json_is_array(rules) || host->fail(self, "\"rules\" must be a list");

    for (size_t i = 0; is_sound && i < json_array_size(rules); i++)
        is_sound = check_rule(&(struct reader){host, self, i + 1}, json_array_get(rules, i));
    if (is_sound)
        return rules;
    json_decref(rules);
    return NULL;
}
