#include "intake/recall.h"

#include "base/clock.h"
#include "base/json.h"
#include "intake/decode.h"

void recall_load(struct recall *recall, struct txn *txn, struct arena *arena,
                 const struct call_summary *summary)
{
    const struct call_outcome *outcome = &summary->outcome;
    struct span raw;

    *recall = (struct recall){
        .request.call_id = outcome->part_of ? outcome->part_of : outcome->id,
        .stored = store_call_json(txn, summary),
        .position = store_call_position(txn, outcome),
    };
    store_load_request(txn, &recall->request);
    if (!recall->request.call && store_call_raw(txn, outcome->id, &raw))
        recall->raw = arena_copy_bytes(arena, raw);
}

void recall_parse(struct recall *recall, struct host *host)
{
    if (!recall->request.call && recall->raw.size)
        recall->request.call = host_read_saved(host, recall->raw);
}

static void restore_identity(struct call *call, const json_t *identity)
{
    const json_t *checks = json_object_get(identity, "checks");

    call->identity.level = identity_level_named(json_keep(call->arena, identity, "level"));
    call->identity.subject = json_keep(call->arena, identity, "subject");
    for (size_t i = 0; i < json_array_size(checks); i++) {
        const json_t *item = json_array_get(checks, i);
        struct identity_check check = {
            .plugin = json_keep(call->arena, item, "plugin"),
            .result = identity_level_named(json_keep(call->arena, item, "result")),
            .detail = json_keep(call->arena, item, "detail"),
        };

        call->identity.covers_alert |= !call->identity.subject && check.result == IDENTITY_VERIFIED;
        LIST_ADD(call->arena, &call->identity.checks, check);
    }
}

void recall_decode(struct recall *recall, struct registry *registry)
{
    const json_t *request = json_object_get(recall->stored, "request");
    struct call *call = recall->request.call;

    if (!call || !recall->stored)
        return;
    call->request.protocol = json_keep(call->arena, request, "protocol");
    call->request.peer = json_keep(call->arena, request, "peer");
    call_decode(call, registry);
    for (size_t i = 0; call && i < recall->position; i++)
        call = call->next;
    if (!call)
        return;
    call->id = json_integer_at(recall->stored, "id");
    call->incident_id = json_integer_at(recall->stored, "incident_id");
    time_parse(span_of(json_keep(call->arena, recall->stored, "received")), &call->received);
    restore_identity(call, json_object_get(recall->stored, "identity"));
    recall->call = call;
}

void recall_release(struct recall *recall)
{
    call_free(recall->request.call);
    json_decref(recall->stored);
    *recall = (struct recall){0};
}
