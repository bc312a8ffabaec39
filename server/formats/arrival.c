#include "formats/arrival.h"

#include "base/json.h"
#include "base/text.h"
#include "formats/call_json.h"
#include "formats/coding.h"

static json_t *proofs_json(const identity_checks *checks)
{
    json_t *array = json_array();

    for (size_t i = 0; i < checks->count; i++) {
        const struct identity_check *check = &checks->items[i];

        if (check->subject && check->result >= IDENTITY_ASSERTED)
            array =
                json_append(array, json_pack("{s:s, s:s, s:s, s:s}", "plugin", check->plugin,
                                             "result", identity_level_name(check->result), "detail",
                                             check->detail, "subject", check->subject));
    }
    return array;
}

json_t *arrival_json(const struct call *call)
{
    const struct request *request = &call->request;
    struct findings findings = call->findings;
    struct emitter headers = {.arena = call->arena};

    findings.list.count = call->transport_findings;
    emit_pairs(&headers, NULL, &request->headers, "name", "value");
    const struct member members[] = {
        {"received", json_integer(call->received)},
        {"transport", json_text(request->transport)},
        {"protocol", json_text(request->protocol)},
        {"peer", json_text(request->peer)},
        {"peer_unproven", json_boolean(request->peer_unproven)},
        {"peer_trusted", json_boolean(request->peer_trusted)},
        {"call_id", json_text(request->call_id)},
        {"target", json_text(request->target)},
        {"from", json_text(request->from)},
        {"tls_version", json_text(request->tls_version)},
        {"tls_cipher", json_text(request->tls_cipher)},
        {"tls_certificates", json_text(coding_to_base64(call->arena, request->tls_certificates))},
        {"headers", emitted_json(&headers)},
        {"body_offset", json_integer(request->body.data - request->raw.data)},
        {"body_size", json_integer((json_int_t)request->body.size)},
        {"refusal", json_integer(request->refusal)},
        {"findings", findings_json(&findings)},
        {"proofs", proofs_json(&call->identity.checks)},
    };
    return JSON_OBJECT_OF(members);
}

static struct request read_request(struct arena *arena, const json_t *arrival, struct span raw)
{
    const json_t *headers = json_object_get(arrival, "headers");
    struct request request = {
        .transport = json_keep(arena, arrival, "transport"),
        .protocol = json_keep(arena, arrival, "protocol"),
        .peer = json_keep(arena, arrival, "peer"),
        .peer_unproven = json_is_true(json_object_get(arrival, "peer_unproven")),
        .peer_trusted = json_is_true(json_object_get(arrival, "peer_trusted")),
        .call_id = json_keep(arena, arrival, "call_id"),
        .target = json_keep(arena, arrival, "target"),
        .from = json_keep(arena, arrival, "from"),
        .tls_version = json_keep(arena, arrival, "tls_version"),
        .tls_cipher = json_keep(arena, arrival, "tls_cipher"),
        .tls_certificates =
            coding_base64(arena, span_of(json_keep(arena, arrival, "tls_certificates"))),
        .raw = arena_copy_bytes(arena, raw),
        .refusal = (int)json_integer_at(arrival, "refusal"),
    };

    request.body = span_skip(request.raw, (size_t)json_integer_at(arrival, "body_offset"));
    request.body = span_limit(request.body, (size_t)json_integer_at(arrival, "body_size"));
    for (size_t i = 0; i < json_array_size(headers); i++) {
        const json_t *item = json_array_get(headers, i);
        struct pair header = {json_keep(arena, item, "name"), json_keep(arena, item, "value")};

        LIST_ADD(arena, &request.headers, header);
    }
    return request;
}

struct call *call_of_arrival(const json_t *arrival, struct span raw, identity_checks *proofs)
{
    const json_t *checks = json_object_get(arrival, "proofs");
    struct call *call = arrival ? call_new(NULL, &(struct psapd_request){0}) : NULL;

    if (!call)
        return NULL;
    call->received = json_integer_at(arrival, "received");
    call->request = read_request(call->arena, arrival, raw);
    findings_read_json(&call->findings, json_object_get(arrival, "findings"), "");
    call->transport_findings = call->findings.list.count;

    for (size_t i = 0; i < json_array_size(checks); i++) {
        const json_t *item = json_array_get(checks, i);
        struct identity_check check = {
            .plugin = json_keep(call->arena, item, "plugin"),
            .result = identity_level_named(json_keep(call->arena, item, "result")),
            .detail = json_keep(call->arena, item, "detail"),
            .subject = json_keep(call->arena, item, "subject"),
        };

        LIST_ADD(call->arena, proofs, check);
    }
    return call;
}
