#include "validate-rules/match.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

#include "common/bytes.h"

/* An alert with more values of one kind than this is matched on the first ones. */
enum { MOST_VALUES = 256 };

/* Only * is special: fnmatch() would also read the brackets and backslashes of a URI. */
static bool fits(const char *pattern, const char *text)
{
    const char *after_star = NULL;
    const char *resume = NULL;

    while (*text) {
        if (*pattern == '*') {
            after_star = ++pattern;
            resume = text;
        } else if (tolower((unsigned char)*pattern) == tolower((unsigned char)*text)) {
            pattern++;
            text++;
        } else if (after_star) {
            pattern = after_star;
            text = ++resume;
        } else {
            return false;
        }
    }
    return pattern[strspn(pattern, "*")] == '\0';
}

/* A unit may follow the number, but not a comma, which could be a decimal mark or thousands. */
static bool is_in_range(const json_t *range, const char *text)
{
    const json_t *least = json_object_get(range, "min");
    const json_t *most = json_object_get(range, "max");
    char *end;
    double number = strtod(text, &end);

    return end != text && *end != ',' && isfinite(number) &&
           (!least || number >= json_number_value(least)) &&
           (!most || number <= json_number_value(most));
}

static bool passes(const json_t *test, const char *value)
{
    for (size_t i = 0; i < json_array_size(test); i++) {
        if (passes(json_array_get(test, i), value))
            return true;
    }
    if (json_is_object(test))
        return is_in_range(test, value);
    return json_is_string(test) && fits(json_string_value(test), value);
}

/* `read` is the host's `field` or `alert_parameter_at`. */
static bool any_passes(const char *(*read)(const psapd_call *call, const char *name, size_t index),
                       const psapd_call *call, const char *name, const json_t *test)
{
    const char *value;

    for (size_t i = 0; i < MOST_VALUES && (value = read(call, name, i)); i++) {
        if (passes(test, value))
            return true;
    }
    return false;
}

static bool meets(const struct psapd_host *host, const psapd_call *call, const char *name,
                  json_t *test)
{
    const struct condition *condition = condition_named(name);
    const char *parameter;
    json_t *each;

    /* A proxy may have put the centre's own URI in the service's place. */
    if (strcmp(name, "service") == 0 && passes(test, bytes_of(host->header_uri(call, "To")).data))
        return true;
    if (condition)
        return any_passes(host->field, call, condition->field, test);
    json_object_foreach (test, parameter, each) {
        if (!any_passes(host->alert_parameter_at, call, parameter, each))
            return false;
    }
    return true;
}

bool call_meets(const struct psapd_host *host, const psapd_call *call, json_t *when)
{
    const char *name;
    json_t *test;

    json_object_foreach (when, name, test) {
        if (!meets(host, call, name, test))
            return false;
    }
    return true;
}
