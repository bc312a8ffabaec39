#include "schema.h"

#include "values.h"

#define SIGNATURE_NAMESPACE "http://www.w3.org/2000/09/xmldsig#"
#define INSTANCE_NAMESPACE "http://www.w3.org/2001/XMLSchema-instance"

static const struct {
    const char *uri;
    enum version version;
} namespaces[] = {
    {"urn:oasis:names:tc:emergency:cap:1.2", CAP_1_2},
    {"urn:oasis:names:tc:emergency:cap:1.1", CAP_1_1},
    {"http://www.incident.com/cap/1.0", CAP_1_0},
};

/* How far the children of one element have come through its table. */
struct progress {
    const struct particle *parent;
    unsigned counts[MOST_PARTICLES];
    const struct particle *furthest;
    bool past_signature;
};

static void check_element(struct review *review, const psapd_element *element,
                          const struct particle *particle);

static bool same_text(const char *a, const char *b)
{
    return a == b || (a && b && strcmp(a, b) == 0);
}

static void check_attributes(struct review *review, const psapd_element *element,
                             const struct particle *particle)
{
    const char *name;

    for (size_t i = 0; (name = review->host->element_attribute_name(element, i)); i++) {
        const char *namespace = review->host->element_attribute_namespace(element, i);

        if (!same_text(namespace, INSTANCE_NAMESPACE) || !strcasestr(name, "schemaLocation"))
            report(review, FAULT_ATTRIBUTE,
                   "<%s> has the attribute \"%.60s\". CAP has none; remove it.", particle->name,
                   name);
    }
}

static const struct particle *particle_for(const struct review *review,
                                           const struct particle *table,
                                           const psapd_element *element)
{
    for (; table->name; table++) {
        if (table->versions & review->version && element_is(review, element, table->name))
            return table;
    }
    return NULL;
}

static void check_place(struct review *review, struct progress *progress,
                        const struct particle *particle)
{
    bool may_repeat = particle->occurrence == ONE_OR_MORE || particle->occurrence == ANY_NUMBER;

    if (progress->counts[particle - progress->parent->children]++ && !may_repeat)
        report(review, FAULT_REPEATED,
               "<%s> has more than one <%s>, and only the first is read. Send one.",
               progress->parent->name, particle->name);
    else if (progress->furthest && particle < progress->furthest)
        report(review, FAULT_ORDER, "<%s> is out of order. Put it before <%s>.", particle->name,
               progress->furthest->name);
    else if (progress->past_signature)
        report(review, FAULT_ORDER, "<%s> is out of order. Put it before the signature.",
               particle->name);
    else
        progress->furthest = particle;
}

static void check_child(struct review *review, struct progress *progress,
                        const psapd_element *child)
{
    const char *namespace = review->host->element_namespace(child);
    const struct particle *particle = particle_for(review, progress->parent->children, child);

    if (progress->parent == &alert_particle && same_text(namespace, SIGNATURE_NAMESPACE)) {
        progress->past_signature = true;
        if (review->version != CAP_1_2)
            report(review, FAULT_SIGNATURE,
                   "The schema of CAP %s has no place for a signature. Use CAP 1.2.",
                   version_name(review->version));
    } else if (!particle) {
        report(review, FAULT_UNKNOWN,
               "CAP %s has no <%.60s> in <%s>. Remove it, or make it a <parameter>.",
               version_name(review->version), review->host->element_name(child),
               progress->parent->name);
    } else {
        if (!same_text(namespace, review->namespace))
            report(review, FAULT_NAMESPACE,
                   "<%s> is not in the alert's namespace. Give it the alert's prefix.",
                   particle->name);
        check_place(review, progress, particle);
        check_element(review, child, particle);
    }
}

static void check_children(struct review *review, const psapd_element *element,
                           const struct particle *parent)
{
    struct progress progress = {.parent = parent};

    if (review->host->element_has_own_text(element))
        report(review, FAULT_CONTENT,
               "<%s> has text between its elements, which is not read. Remove it.", parent->name);
    EACH_CHILD (child, review, element)
        check_child(review, &progress, child);

    for (const struct particle *particle = parent->children; particle->name; particle++) {
        bool is_required = particle->occurrence == ONCE || particle->occurrence == ONE_OR_MORE;

        if (particle->versions & review->version && is_required &&
            !progress.counts[particle - parent->children])
            report(review, FAULT_MISSING, "<%s> has no <%s>, which CAP requires. Add it.",
                   parent->name, particle->name);
    }
}

static void check_element(struct review *review, const psapd_element *element,
                          const struct particle *particle)
{
    const char *name = review->host->element_name(element);

    if (strcmp(name, particle->name) != 0)
        report(review, FAULT_SPELLING, "<%s> is in the wrong letter case. Write <%s>.", name,
               particle->name);
    check_attributes(review, element, particle);

    if (particle->type == TYPE_ELEMENTS)
        check_children(review, element, particle);
    else if (review->host->element_child(element))
        report(review, FAULT_CONTENT,
               "<%s> holds elements, but takes only text. Escape or remove the markup.",
               particle->name);
    else
        value_check(review, particle, review->host->element_text(element));
}

void schema_check(struct review *review)
{
    bool is_known = false;

    review->namespace = review->host->element_namespace(review->alert);
    review->version = CAP_1_2;
    for (size_t i = 0; i < COUNT_OF(namespaces); i++) {
        if (same_text(review->namespace, namespaces[i].uri)) {
            review->version = namespaces[i].version;
            is_known = true;
        }
    }
    if (!is_known)
        report(review, FAULT_NAMESPACE,
               "The alert is not in a namespace of CAP. Declare xmlns=\"%s\".", namespaces[0].uri);
    check_element(review, review->alert, &alert_particle);
}
