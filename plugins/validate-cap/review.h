/* One alert under review, and the faults that it can have. docs/findings.md describes each. */
#pragma once

#include "common/bytes.h"

/* Bits, so that a rule can name the versions for which it holds. */
enum version {
    CAP_1_0 = 1,
    CAP_1_1 = 2,
    CAP_1_2 = 4,
};

enum fault {
    /* Against the schema */
    FAULT_NAMESPACE,
    FAULT_UNKNOWN,
    FAULT_ORDER,
    FAULT_MISSING,
    FAULT_REPEATED,
    FAULT_CONTENT,
    FAULT_ATTRIBUTE,
    FAULT_SPELLING,
    FAULT_VALUE,
    FAULT_TIME,
    FAULT_FORMAT,
    FAULT_SIGNATURE,
    /* Against CAP's prose */
    FAULT_EMPTY,
    FAULT_CHARACTERS,
    FAULT_TIME_ZONE,
    FAULT_REFERENCES,
    FAULT_RESTRICTION,
    FAULT_POLYGON,
    FAULT_CIRCLE,
    FAULT_RANGE,
    FAULT_CEILING,
    FAULT_RESOURCE,
    /* Against RFC 8876 section 4.2 */
    FAULT_INCIDENTS,
    FAULT_SENDER,
    FAULT_ADDRESSES,
    FAULT_AREA,
};

struct review {
    const struct psapd_host *host;
    psapd_call *call;
    const psapd_element *alert;
    const char *namespace; /* the alert's own, or NULL */
    enum version version;
    char first_breach[200]; /* the first fault that is more than advice; empty if there is none */
};

void report(struct review *review, enum fault fault, const char *format, ...) PSAPD_PRINTF(3);

const char *version_name(enum version version);

/* Whether the element has this name, in any letter case. */
bool element_is(const struct review *review, const psapd_element *element, const char *name);

/* The first child of that name, or NULL. */
const psapd_element *child_named(const struct review *review, const psapd_element *parent,
                                 const char *name);

/* Trimmed; empty for NULL. */
bytes text_of(const struct review *review, const psapd_element *element);

#define EACH_CHILD(each, review, parent)                                                           \
    for (const psapd_element *each = (review)->host->element_child(parent); each;                  \
         each = (review)->host->element_next(each))
