#include "intake/alerts.h"

#include "formats/limits.h"

static struct found_alert read_alert(struct arena *arena, const struct part *part,
                                     const struct xml_element *element, size_t *item_count)
{
    struct found_alert found = {.findings.arena = arena};

    found.alert = cap_read(&found.findings, element, part->xml.fault != NULL, item_count);
    if (part->xml.fault) {
        found.error = ALERT_CORRUPTED;
        finding_warning(&found.findings, "alert.salvaged",
                        "The alert is damaged (%s). What is shown was salvaged from it, and may "
                        "be incomplete.",
                        part->xml.fault);
    } else if (found.alert && !alert_says_what_happened(found.alert) &&
               !alert_follows_another(found.alert)) {
        found.error = ALERT_WITHOUT_PURPOSE;
        finding_error(&found.findings, "alert.no_purpose",
                      "The alert does not say what happened. Add an <info> with an <event>.");
    }
    if (found.alert)
        found.alert->original = part_original(part, DOCUMENT_ALERT, 0);
    if (found.alert && element == part->xml.root && !part->xml.fault)
        found.alert->markup = part->xml.markup;
    if (element != part->xml.root)
        finding_note(&found.findings, "alert.wrapped",
                     "The alert came inside <%s>. Send the <alert> by itself.",
                     EXCERPT(span_of(part->xml.root->name)));
    return found;
}

static struct found_alert read_failure(struct arena *arena, const struct part *part)
{
    struct found_alert found = {.error = ALERT_UNPROCESSABLE, .findings.arena = arena};
    bool encrypted = xml_find(part->xml.root, "EncryptedData") ||
                     span_ends_with(span_of(part->mime.type), "pkcs7-mime");

    if (encrypted) {
        finding_error(&found.findings, "alert.encrypted",
                      "The alert is encrypted and cannot be read. Send it in the clear, over TLS.");
    } else if (part->xml.fault) {
        found.error = ALERT_CORRUPTED;
        finding_error(&found.findings, "alert.corrupted",
                      "The alert is damaged (%s), and nothing could be salvaged from it.",
                      part->xml.fault);
    } else {
        finding_error(&found.findings, "alert.not_cap",
                      "The alert is not CAP: its root element is <%s>. It is in the raw call.",
                      EXCERPT(span_of(part->xml.root->name)));
    }
    return found;
}

static void gather(struct findings *findings, const struct part *part,
                   const struct xml_element *element, found_alerts *alerts, size_t *item_count)
{
    if (!cap_is_alert(element)) {
        XML_EACH_CHILD (child, element)
            gather(findings, part, child, alerts, item_count);
    } else if (alerts->count < ALERT_LIMIT) {
        LIST_ADD(findings->arena, alerts, read_alert(findings->arena, part, element, item_count));
    } else {
        finding_warning(findings, "limit.alerts",
                        "The request has more than %d alerts. The rest were not read.",
                        ALERT_LIMIT);
    }
}

static bool deserves_call(const struct found_alert *found)
{
    return found->alert && (found->error == ALERT_OK || alert_says_what_happened(found->alert));
}

static found_alerts fold_failures(struct arena *arena, const found_alerts *all)
{
    found_alerts calls = {0};

    for (size_t i = 0; i < all->count; i++) {
        if (deserves_call(&all->items[i]))
            LIST_ADD(arena, &calls, all->items[i]);
    }
    for (size_t i = 0; i < all->count; i++) {
        const struct found_alert *failure = &all->items[i];

        if (deserves_call(failure))
            continue;
        if (calls.count == 0) {
            LIST_ADD(arena, &calls, *failure);
            continue;
        }
        findings_include(&calls.items[0].findings, &failure->findings);
        if (calls.items[0].error == ALERT_OK)
            calls.items[0].error = failure->error;
    }
    return calls;
}

found_alerts alerts_find(struct findings *findings, const part_list *parts)
{
    size_t *item_count = arena_alloc(findings->arena, sizeof *item_count);
    found_alerts all = {0};

    for (size_t i = 0; item_count && i < parts->count; i++) {
        const struct part *part = &parts->items[i];
        size_t known = all.count;

        if (part->kind != PART_ALERT || (!part->xml.root && !part->xml.fault))
            continue;
        gather(findings, part, part->xml.root, &all, item_count);
        if (all.count == known && known < ALERT_LIMIT)
            LIST_ADD(findings->arena, &all, read_failure(findings->arena, part));
    }
    return fold_failures(findings->arena, &all);
}
