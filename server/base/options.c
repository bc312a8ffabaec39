#include "base/options.h"

#include <inttypes.h>
#include <jansson.h>
#include <string.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/net.h"
#include "base/text.h"

static const struct {
    const char *suffix;
    int64_t milliseconds;
} units[] = {{"", SECOND}, {"ms", 1}, {"s", SECOND}, {"m", MINUTE}, {"h", HOUR}, {"d", DAY}};

static bool check_range(const struct option_value *value, const char *unit, struct error *error)
{
    const struct psapd_option *declared = value->declared;

    if (value->number < declared->minimum)
        return error_set(error, "must be at least %" PRId64 "%s", declared->minimum, unit);
    if (declared->maximum && value->number > declared->maximum)
        return error_set(error, "must be at most %" PRId64 "%s", declared->maximum, unit);
    return true;
}

static bool parse_boolean(struct option_value *value, struct error *error)
{
    static const char *const words[] = {"no", "yes", "false", "true", "off", "on", "0", "1", NULL};
    int index = text_index(words, value->text);

    value->number = index % 2;
    return index >= 0 || error_set(error, "must be yes or no");
}

static bool parse_integer(struct option_value *value, struct error *error)
{
    struct span digits = span_of(value->text);
    bool negative = span_take_prefix(&digits, "-");

    if (!span_to_integer(digits, &value->number))
        return error_set(error, "must be a whole number");
    if (negative)
        value->number = -value->number;
    return check_range(value, "", error);
}

static bool parse_duration(struct option_value *value, struct error *error)
{
    struct span text = span_of(value->text);
    size_t digits = strspn(text.data, "0123456789.");
    struct span unit = span_trim(span_skip(text, digits));
    double amount;

    for (size_t i = 0; i < COUNT_OF(units); i++) {
        if (span_is(unit, units[i].suffix) && span_to_number(span_limit(text, digits), &amount) &&
            amount < 1e9) {
            value->number = (int64_t)(amount * (double)units[i].milliseconds + 0.5);
            return check_range(value, "ms", error);
        }
    }
    return error_set(error, "must be a time such as 250ms, 30s, 5m, 12h or 90d");
}

static bool parse_choice(struct option_value *value, struct error *error)
{
    const char *const *choices = value->declared->choices;
    struct buffer all = {0};

    if (!choices)
        return error_set(error, "is declared as a choice, but with nothing to choose from");
    value->number = text_index(choices, value->text);
    if (value->number >= 0) {
        value->text = choices[value->number];
        return true;
    }
    for (size_t i = 0; choices[i]; i++)
        buffer_join(&all, ", ", choices[i]);
    error_set(error, "must be one of: %s", buffer_span(&all).data);
    buffer_release(&all);
    return false;
}

static bool parse_path(struct option_value *value, const struct config *config, struct error *error)
{
    if (!value->text)
        return true;
    if (strstr(value->text, " ;") || strstr(value->text, " #"))
        return error_set(error, "must be a path alone; a comment takes a line of its own");
    value->text = path_beside(config->arena, config->path, value->text);
    return true;
}

static bool parse_list(struct option_value *value, struct arena *arena, struct error *error)
{
    enum psapd_option_type type = value->declared->type;
    struct endpoint endpoint;
    struct network network;

    for (struct span rest = span_of(value->text); rest.size;) {
        struct span item = span_trim(span_take_until(&rest, ','));

        if (item.size == 0)
            continue;
        if (type == PSAPD_ENDPOINTS && !endpoint_parse(item, &endpoint))
            return error_set(error, "must be addresses with ports, such as 127.0.0.1:5060 or "
                                    "[::1]:5060");
        if (type == PSAPD_NETWORKS && !network_parse(item, &network))
            return error_set(error, "must be networks such as 192.0.2.0/24 or 2001:db8::/32");
        LIST_ADD(arena, &value->items, arena_copy(arena, item));
    }
    return true;
}

static bool parse_json(const struct option_value *value, struct error *error)
{
    json_error_t fault;
    json_t *json = value->text ? json_loads(value->text, JSON_REJECT_DUPLICATES, &fault) : NULL;
    bool is_sound = json || !value->text;

    json_decref(json);
    return is_sound || error_set(error, "must be JSON: %s, at line %d, column %d", fault.text,
                                 fault.line, fault.column);
}

static bool parse_value(struct option_value *value, const struct config *config,
                        struct error *error)
{
    if (!value->text && value->line == 0 && !value->is_overridden)
        return true;

    switch (value->declared->type) {
    case PSAPD_TEXT:
        return true;
    case PSAPD_BOOLEAN:
        return parse_boolean(value, error);
    case PSAPD_INTEGER:
        return parse_integer(value, error);
    case PSAPD_DURATION:
        return parse_duration(value, error);
    case PSAPD_CHOICE:
        return parse_choice(value, error);
    case PSAPD_PATH:
        return parse_path(value, config, error);
    case PSAPD_LIST:
    case PSAPD_ENDPOINTS:
    case PSAPD_NETWORKS:
        return parse_list(value, config->arena, error);
    case PSAPD_JSON:
        return parse_json(value, error);
    }
    return error_set(error, "has a type that needs a newer psapd");
}

static struct option_value *find_value(const struct options *options, const char *name)
{
    for (size_t i = 0; i < options->values.count; i++) {
        if (text_equal(options->values.items[i].declared->name, name))
            return &options->values.items[i];
    }
    return NULL;
}

static bool reject_key(const struct options *options, const struct config_entry *entry,
                       struct error *error)
{
    struct nearest nearest = {0};

    for (size_t i = 0; i < options->values.count; i++)
        nearest_offer(&nearest, entry->key, options->values.items[i].declared->name);
    if (nearest.name)
        error_set(error, "did you mean \"%s\"?", nearest.name);
    else
        error_set(error, "this section has no keys");
    return error_prefix(error, "%s:%d: unknown key \"%s\" in [%s]; ", options->path, entry->line,
                        entry->key, options->section);
}

static bool reject_value(const struct options *options, const struct option_value *value,
                         struct error *error)
{
    if (!value->declared->secret)
        error_prefix(error, "is \"%.200s\", but ", value->text ? value->text : "");
    return option_blame(options, value->declared->name, error);
}

static const char *unless_empty(const char *text)
{
    return text && *text ? text : NULL;
}

bool options_read(struct options *options, const struct psapd_option *table,
                  const struct config *config, const char *section, struct error *error)
{
    const struct config_section *written = config_section(config, section);

    *options = (struct options){.path = config->path, .section = section};
    for (const struct psapd_option *declared = table; declared && declared->name; declared++) {
        struct option_value value = {.declared = declared,
                                     .text = unless_empty(declared->fallback)};

        LIST_ADD(config->arena, &options->values, value);
    }

    for (size_t i = 0; written && i < written->entries.count; i++) {
        const struct config_entry *entry = &written->entries.items[i];
        struct option_value *value = find_value(options, entry->key);

        if (!value)
            return reject_key(options, entry, error);
        value->text = unless_empty(entry->value);
        value->line = entry->line;
    }

    for (size_t i = 0; i < options->values.count; i++) {
        if (!parse_value(&options->values.items[i], config, error))
            return reject_value(options, &options->values.items[i], error);
    }
    return !arena_failed(config->arena) || error_no_memory(error);
}

static bool override(struct options *options, struct arena *arena, struct pair change,
                     struct error *error)
{
    struct config config = {.arena = arena, .path = options->path};
    struct option_value *value = find_value(options, change.name);
    struct nearest nearest = {0};

    for (size_t i = 0; !value && i < options->values.count; i++)
        nearest_offer(&nearest, change.name, options->values.items[i].declared->name);
    if (!value && nearest.name)
        return error_set(error, "there is no option \"%.100s\"; did you mean \"%s\"?", change.name,
                         nearest.name);
    if (!value)
        return error_set(error, "there are no options");
    if (!value->declared->live)
        return error_set(error, "\"%s\" is not live: set it in the file, and restart", change.name);
    if (!change.value)
        return true;
    *value = (struct option_value){.declared = value->declared,
                                   .text = text_keep(arena, span_of(change.value)),
                                   .is_overridden = true};
    return parse_value(value, &config, error) || error_prefix(error, "\"%s\" ", change.name);
}

bool options_override(struct options *options, struct arena *arena, const pair_list *changes,
                      struct error *error)
{
    const struct options base = *options;

    *options = (struct options){.path = base.path, .section = base.section};
    for (size_t i = 0; i < base.values.count; i++)
        LIST_ADD(arena, &options->values, base.values.items[i]);
    for (size_t i = 0; i < changes->count; i++) {
        if (!override(options, arena, changes->items[i], error))
            return false;
    }
    return !arena_failed(arena) || error_no_memory(error);
}

static const struct option_value *value_of(const struct options *options, const char *name)
{
    static const struct option_value empty;
    const struct option_value *value = find_value(options, name);

    return value ? value : &empty;
}

const char *option_text(const struct options *options, const char *name)
{
    return value_of(options, name)->text;
}

int64_t option_number(const struct options *options, const char *name)
{
    return value_of(options, name)->number;
}

const string_list *option_items(const struct options *options, const char *name)
{
    return &value_of(options, name)->items;
}

bool option_blame(const struct options *options, const char *name, struct error *error)
{
    int line = value_of(options, name)->line;

    error_prefix(error, "\"%s\" in [%s] ", name, options->section);
    if (line)
        return error_prefix(error, "%s:%d: ", options->path, line);
    return error_prefix(error, "%s: ", options->path);
}

bool option_unusable(const struct options *options, const char *name, struct error *error)
{
    error_prefix(error, "cannot be used: ");
    return option_blame(options, name, error);
}
