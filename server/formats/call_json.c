#include "formats/call_json.h"

#include "base/text.h"

static json_t *request_json(const struct call *call)
{
    const struct request *request = &call->request;
    json_t *tls = request->tls_version ? json_pack("{s:s, s:s?}", "version", request->tls_version,
                                                   "cipher", request->tls_cipher)
                                       : json_null();
    const struct member members[] = {
        {"transport", json_text(request->transport)},
        {"protocol", json_text(request->protocol)},
        {"peer", json_text(request->peer)},
        {"tls", tls},
        {"call_id", json_text(request->call_id)},
        {"target", json_text(request->target)},
        {"from", json_text(request->from)},
        {"nena_call_id", json_text(call->nena_call_id)},
        {"nena_incident_id", json_text(call->nena_incident_id)},
    };

    return JSON_OBJECT_OF(members);
}

static json_t *identity_json(const struct identity *identity)
{
    json_t *checks = json_array();

    for (size_t i = 0; i < identity->checks.count; i++) {
        const struct identity_check *check = &identity->checks.items[i];

        checks = json_append(checks, json_pack("{s:s, s:s, s:s}", "plugin", check->plugin, "result",
                                               identity_level_name(check->result), "detail",
                                               check->detail));
    }
    return json_pack("{s:s, s:s?, s:o}", "level", identity_level_name(identity->level), "subject",
                     identity->subject, "checks", checks);
}

static json_t *contact_json(const struct contact *contact)
{
    const struct member members[] = {
        {"name", json_text(contact->name)},
        {"organization", json_text(contact->organization)},
        {"phones", pairs_json(&contact->phones, "kind", "number")},
        {"emails", json_strings(&contact->emails)},
        {"address", json_text(contact->address)},
        {"languages", json_strings(&contact->languages)},
        {"url", json_text(contact->url)},
        {"note", json_text(contact->note)},
    };

    return JSON_OBJECT_OF(members);
}

static json_t *block_json(const struct data_block *block)
{
    json_t *contacts = json_array();

    for (size_t i = 0; i < block->contacts.count; i++)
        contacts = json_append(contacts, contact_json(&block->contacts.items[i]));
    return json_pack("{s:s, s:o, s:o}", "type", block->type, "fields",
                     pairs_object_json(&block->fields), "contacts", contacts);
}

static json_t *registration_json(const struct call *call)
{
    if (!call->registered)
        return json_null();
    return json_put(sender_json(call->registered), "proved",
                    json_boolean(call_sender_is_proved(call)));
}

json_t *call_reading_json(const struct call *call)
{
    json_t *locations = json_array();
    json_t *data = json_array();

    for (size_t i = 0; i < call->locations.count; i++)
        locations = json_append(locations, location_json(&call->locations.items[i]));
    for (size_t i = 0; i < call->data.count; i++)
        data = json_append(data, block_json(&call->data.items[i]));

    const struct member members[] = {
        {"title", json_text(call_title(call))},
        {"sender", json_text(*call_sender(call) ? call_sender(call) : NULL)},
        {"request", request_json(call)},
        {"identity", identity_json(&call->identity)},
        {"registered", registration_json(call)},
        {"alert", call->alert ? alert_json(call->alert) : json_null()},
        {"locations", locations},
        {"text", json_text(call->text)},
        {"data", data},
        {"callbacks", pairs_json(&call->callbacks, "source", "address")},
        {"fetches", fetches_json(&call->fetches)},
        {"policy", json_pack("{s:o, s:s?, s:b}", "priority", json_id(call->policy.priority),
                             "queue", call->policy.queue, "forward", call->policy.forward)},
        {"elsewhere", call->elsewhere.value ? json_pack("{s:s, s:s?}", "uri", call->elsewhere.value,
                                                        "name", call->elsewhere.name)
                                            : json_null()},
    };
    return JSON_OBJECT_OF(members);
}

json_t *findings_json(const struct findings *findings)
{
    json_t *array = json_array();

    for (size_t i = 0; i < findings->list.count; i++) {
        const struct finding *finding = &findings->list.items[i];

        array = json_append(array, json_pack("{s:s, s:s, s:s}", "code", finding->code, "level",
                                             finding_level_name(finding->level), "message",
                                             finding->message));
    }
    return array;
}

static enum psapd_level level_named(const char *name)
{
    enum psapd_level level = PSAPD_NOTE;

    while (level < PSAPD_ERROR && !text_equal(name, finding_level_name(level)))
        level++;
    return level;
}

void findings_read_json(struct findings *findings, const json_t *array, const char *prefix)
{
    struct arena *arena = findings->arena;
    struct findings read = {.arena = arena};

    for (size_t i = 0; i < json_array_size(array); i++) {
        const json_t *item = json_array_get(array, i);
        struct finding finding = {
            .code = span_of(json_keep(arena, item, "code")).data,
            .level = level_named(json_keep(arena, item, "level")),
            .message = span_of(json_keep(arena, item, "message")).data,
        };

        if (span_starts_with(span_of(finding.code), prefix))
            LIST_ADD(arena, &read.list, finding);
    }
    findings_include(findings, &read);
}

json_t *call_assemble_json(struct call_outcome outcome, json_t *reading, json_t *findings)
{
    const struct member members[] = {
        {"id", json_id(outcome.id)},
        {"incident_id", json_id(outcome.incident_id)},
        {"part_of", json_id(outcome.part_of)},
        {"received", json_time(outcome.received)},
        {"disposition", json_text(outcome.disposition)},
        {"answer", json_pack("{s:I, s:o}", "status", (json_int_t)outcome.status, "alert_error",
                             json_id(outcome.alert_error))},
    };

    return json_put(json_merge(JSON_OBJECT_OF(members), reading), "findings", findings);
}

json_t *call_json(const struct call *call)
{
    struct call_outcome outcome = {
        .id = call->id,
        .incident_id = call->incident_id,
        .part_of = call->part_of,
        .received = call->received,
        .disposition = disposition_name(call->disposition),
        .status = call->answer.status,
        .alert_error = call->answer.alert_error,
    };

    return call_assemble_json(outcome, call_reading_json(call), findings_json(&call->findings));
}
