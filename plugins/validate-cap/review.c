#include "review.h"

#include <stdarg.h>
#include <stdio.h>

/* A warning is for a fault that may change what the call taker is told. */
static const struct {
    const char *code;
    enum psapd_level level;
    bool is_advice; /* never a reason to refuse */
} faults[] = {
    [FAULT_NAMESPACE] = {"cap.namespace", PSAPD_NOTE, false},
    [FAULT_UNKNOWN] = {"cap.unknown", PSAPD_NOTE, false},
    [FAULT_ORDER] = {"cap.order", PSAPD_NOTE, false},
    [FAULT_MISSING] = {"cap.missing", PSAPD_WARNING, false},
    [FAULT_REPEATED] = {"cap.repeated", PSAPD_WARNING, false},
    [FAULT_CONTENT] = {"cap.content", PSAPD_NOTE, false},
    [FAULT_ATTRIBUTE] = {"cap.attribute", PSAPD_NOTE, false},
    [FAULT_SPELLING] = {"cap.spelling", PSAPD_NOTE, false},
    [FAULT_VALUE] = {"cap.value", PSAPD_WARNING, false},
    [FAULT_TIME] = {"cap.time", PSAPD_NOTE, false},
    [FAULT_FORMAT] = {"cap.format", PSAPD_NOTE, false},
    [FAULT_SIGNATURE] = {"cap.signature", PSAPD_NOTE, true},
    [FAULT_EMPTY] = {"cap.empty", PSAPD_WARNING, false},
    [FAULT_CHARACTERS] = {"cap.characters", PSAPD_NOTE, false},
    [FAULT_TIME_ZONE] = {"cap.time_zone", PSAPD_NOTE, false},
    [FAULT_REFERENCES] = {"cap.references", PSAPD_WARNING, false},
    [FAULT_RESTRICTION] = {"cap.restriction", PSAPD_NOTE, false},
    [FAULT_POLYGON] = {"cap.polygon", PSAPD_WARNING, false},
    [FAULT_CIRCLE] = {"cap.circle", PSAPD_WARNING, false},
    [FAULT_RANGE] = {"cap.range", PSAPD_WARNING, false},
    [FAULT_CEILING] = {"cap.ceiling", PSAPD_NOTE, false},
    [FAULT_RESOURCE] = {"cap.resource", PSAPD_NOTE, false},
    [FAULT_INCIDENTS] = {"cap.incidents", PSAPD_NOTE, false},
    [FAULT_SENDER] = {"cap.sender", PSAPD_NOTE, true},
    [FAULT_ADDRESSES] = {"cap.addresses", PSAPD_NOTE, true},
    [FAULT_AREA] = {"cap.area", PSAPD_NOTE, true},
};

void report(struct review *review, enum fault fault, const char *format, ...)
{
    char message[400];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    review->host->add_finding(review->call, faults[fault].level, faults[fault].code, "%s", message);
    if (!faults[fault].is_advice && !*review->first_breach)
        snprintf(review->first_breach, sizeof review->first_breach, "%.199s", message);
}

const char *version_name(enum version version)
{
    return version == CAP_1_0 ? "1.0" : version == CAP_1_1 ? "1.1" : "1.2";
}

bool element_is(const struct review *review, const psapd_element *element, const char *name)
{
    return strcasecmp(review->host->element_name(element), name) == 0;
}

const psapd_element *child_named(const struct review *review, const psapd_element *parent,
                                 const char *name)
{
    EACH_CHILD (child, review, parent) {
        if (element_is(review, child, name))
            return child;
    }
    return NULL;
}

bytes text_of(const struct review *review, const psapd_element *element)
{
    return element ? bytes_trim(review->host->element_text(element)) : bytes_of("");
}
