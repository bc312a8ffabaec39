#include "validate-rules/match.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/bytes.h"

/* An alert with more values of one kind than this is matched on the first ones. */
enum { MOST_VALUES = 64 };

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

/* A unit may follow the number, but no more digits: "1,5", "1 200" and "2-40" are in doubt. */
static bool is_in_range(const json_t *range, const char *text)
{
    const json_t *least = json_object_get(range, "min");
    const json_t *most = json_object_get(range, "max");
    char *end;
    double number = strtod(text, &end);
    bool goes_on = strpbrk(end, DIGITS) && strcspn(end, DIGITS) < strcspn(end, LETTERS "%");

    return end != text && !goes_on && isfinite(number) &&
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

/* A call, with one of its info blocks in view. */
struct view {
    const struct psapd_host *host;
    const psapd_call *call;
    size_t block;
};

static const char *in_block(struct view view, const char *field, size_t index)
{
    char path[80];

    snprintf(path, sizeof path, "alert.info.%zu.%s", view.block, field);
    return view.host->field(view.call, path, index);
}

static const char *of_parameter(struct view view, size_t index, const char *member)
{
    char field[48];

    snprintf(field, sizeof field, "parameters.%zu.%s", index, member);
    return bytes_of(in_block(view, field, 0)).data;
}

static bool has_parameter(struct view view, const char *name, const json_t *test)
{
    for (size_t i = 0; i < MOST_VALUES && in_block(view, "parameters", i); i++) {
        if (strcasecmp(of_parameter(view, i, "name"), name) == 0 &&
            passes(test, of_parameter(view, i, "value")))
            return true;
    }
    return false;
}

/* With or without its parameters. */
static bool uri_passes(const json_t *test, const char *uri)
{
    char bare[512];

    snprintf(bare, sizeof bare, "%.*s", (int)strcspn(bytes_of(uri).data, ";"), bytes_of(uri).data);
    return uri && (passes(test, uri) || passes(test, bare));
}

static bool meets(struct view view, const char *name, json_t *test)
{
    const struct condition *condition = condition_named(name);
    const char *value;
    json_t *each;

    /* A proxy may have put the centre's own URI in the service's place. */
    if (strcmp(name, "service") == 0 && uri_passes(test, view.host->header_uri(view.call, "To")))
        return true;
    if (condition && !condition->is_in_block)
        return uri_passes(test, view.host->field(view.call, condition->field, 0));
    for (size_t i = 0;
         condition && i < MOST_VALUES && (value = in_block(view, condition->field, i)); i++) {
        if (passes(test, value))
            return true;
    }
    if (condition)
        return false;
    json_object_foreach (test, value, each) {
        if (!has_parameter(view, value, each))
            return false;
    }
    return true;
}

static bool meets_all(struct view view, json_t *when)
{
    const char *name;
    json_t *test;

    json_object_foreach (when, name, test) {
        if (!meets(view, name, test))
            return false;
    }
    return true;
}

enum match call_match(const struct psapd_host *host, const psapd_call *call, json_t *when)
{
    struct view view = {host, call, 0};
    size_t met = 0;

    do
        met += meets_all(view, when);
    while (view.block++ < MOST_VALUES && in_block(view, "language", 0));
    if (met == 0)
        return MATCH_NONE;
    return met == view.block && view.block <= MOST_VALUES ? MATCH_WHOLE : MATCH_PART;
}
