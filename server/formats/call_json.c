#include "formats/call_json.h"

#include "base/text.h"

static void emit_tls(struct emitter *out, const struct request *request)
{
    if (!request->tls_version) {
        emit_null(out, "tls");
        return;
    }
    emit_object(out, "tls");
    emit_text(out, "version", request->tls_version);
    emit_text(out, "cipher", request->tls_cipher);
    emit_object_end(out);
}

static void emit_request(struct emitter *out, const struct call *call)
{
    const struct request *request = &call->request;

    emit_object(out, "request");
    emit_text(out, "transport", request->transport);
    emit_text(out, "protocol", request->protocol);
    emit_text(out, "peer", request->peer);
    emit_tls(out, request);
    emit_text(out, "call_id", request->call_id);
    emit_text(out, "target", request->target);
    emit_text(out, "from", request->from);
    emit_text(out, "nena_call_id", call->nena_call_id);
    emit_text(out, "nena_incident_id", call->nena_incident_id);
    emit_object_end(out);
}

static void emit_check(struct emitter *out, const struct identity_check *check)
{
    emit_object(out, NULL);
    emit_text(out, "plugin", check->plugin);
    emit_text(out, "result", identity_level_name(check->result));
    emit_text(out, "detail", check->detail);
    emit_object_end(out);
}

static void emit_identity(struct emitter *out, const struct identity *identity)
{
    emit_object(out, "identity");
    emit_text(out, "level", identity_level_name(identity->level));
    emit_text(out, "subject", identity->subject);
    emit_array(out, "checks");
    for (size_t i = 0; i < identity->checks.count; i++)
        emit_check(out, &identity->checks.items[i]);
    emit_array_end(out);
    emit_object_end(out);
}

static void emit_contact(struct emitter *out, const struct contact *contact)
{
    emit_object(out, NULL);
    emit_text(out, "name", contact->name);
    emit_text(out, "organization", contact->organization);
    emit_pairs(out, "phones", &contact->phones, "kind", "number");
    emit_strings(out, "emails", &contact->emails);
    emit_text(out, "address", contact->address);
    emit_strings(out, "languages", &contact->languages);
    emit_text(out, "url", contact->url);
    emit_text(out, "note", contact->note);
    emit_object_end(out);
}

static void emit_block(struct emitter *out, const struct data_block *block)
{
    emit_object(out, NULL);
    emit_text(out, "type", block->type);
    emit_pairs_object(out, "fields", &block->fields);
    emit_array(out, "contacts");
    for (size_t i = 0; i < block->contacts.count; i++)
        emit_contact(out, &block->contacts.items[i]);
    emit_array_end(out);
    emit_object_end(out);
}

static void emit_registration(struct emitter *out, const struct call *call)
{
    if (!call->registered) {
        emit_null(out, "registered");
        return;
    }
    emit_object(out, "registered");
    emit_sender_members(out, call->registered);
    emit_boolean(out, "proved", call_sender_is_proved(call));
    emit_object_end(out);
}

static void emit_policy(struct emitter *out, const struct call *call)
{
    emit_object(out, "policy");
    emit_id(out, "priority", call->policy.priority);
    emit_text(out, "queue", call->policy.queue);
    emit_boolean(out, "forward", call->policy.forward);
    emit_object_end(out);
}

static void emit_elsewhere(struct emitter *out, struct pair centre)
{
    if (!centre.value) {
        emit_null(out, "elsewhere");
        return;
    }
    emit_object(out, "elsewhere");
    emit_text(out, "uri", centre.value);
    emit_text(out, "name", centre.name);
    emit_object_end(out);
}

static void emit_locations(struct emitter *out, const location_list *locations, const char *best)
{
    emit_array(out, "locations");
    if (best)
        emit_stored(out, NULL, best);
    for (size_t i = best ? 1 : 0; i < locations->count; i++)
        emit_location(out, &locations->items[i]);
    emit_array_end(out);
}

static void emit_reading(struct emitter *out, const struct call *call, const char *best_location)
{
    emit_object(out, NULL);
    emit_text(out, "title", call_title(call));
    emit_text(out, "sender", *call_sender(call) ? call_sender(call) : NULL);
    emit_request(out, call);
    emit_identity(out, &call->identity);
    emit_registration(out, call);
    if (call->alert)
        emit_alert(out, "alert", call->alert);
    else
        emit_null(out, "alert");
    emit_locations(out, &call->locations, best_location);
    emit_text(out, "text", call->text);
    emit_array(out, "data");
    for (size_t i = 0; i < call->data.count; i++)
        emit_block(out, &call->data.items[i]);
    emit_array_end(out);
    emit_pairs(out, "callbacks", &call->callbacks, "source", "address");
    emit_fetches(out, "fetches", &call->fetches);
    emit_policy(out, call);
    emit_elsewhere(out, call->elsewhere);
    emit_object_end(out);
}

const char *call_reading_text(const struct call *call, const char *best_location)
{
    struct emitter out = {.arena = call->arena};

    emit_reading(&out, call, best_location);
    return emitted_text(&out);
}

const char *findings_text(struct arena *arena, const struct findings *findings)
{
    struct emitter out = {.arena = arena};

    emit_array(&out, NULL);
    for (size_t i = 0; i < findings->list.count; i++) {
        const struct finding *finding = &findings->list.items[i];

        emit_object(&out, NULL);
        emit_text(&out, "code", finding->code);
        emit_text(&out, "level", finding_level_name(finding->level));
        emit_text(&out, "message", finding->message);
        emit_object_end(&out);
    }
    emit_array_end(&out);
    return emitted_text(&out);
}

json_t *findings_json(const struct findings *findings)
{
    return json_stored(findings_text(findings->arena, findings));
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

/* A stored reading has only the members that there were in its time. */
static json_t *with_later_members(json_t *reading)
{
    static const struct pair later[] = {
        {"registered", "null"},
        {"policy", "{\"priority\": null, \"queue\": null, \"forward\": false}"},
        {"elsewhere", "null"},
    };

    for (size_t i = 0; reading && i < COUNT_OF(later); i++) {
        if (!json_object_get(reading, later[i].name))
            reading = json_put(reading, later[i].name, json_stored(later[i].value));
    }
    return reading;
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

    return json_put(json_merge(JSON_OBJECT_OF(members), with_later_members(reading)), "findings",
                    findings);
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
    struct emitter reading = {.arena = call->arena};

    emit_reading(&reading, call, NULL);
    return call_assemble_json(outcome, emitted_json(&reading), findings_json(&call->findings));
}
