#include <stdlib.h>
#include <string.h>

#include "formats/call_json.h"
#include "fuzz.h"
#include "host/host.h"
#include "host/services.h"
#include "incident/incident.h"
#include "intake/decode.h"

static struct psapd_header header(const char *name, const char *value)
{
    return (struct psapd_header){{name, strlen(name)}, {value, strlen(value)}};
}

static void check(struct call *call)
{
    static struct plugin validate_cap;
    int status = call->answer.status;

    psapd_descriptor.validator->check(&services, (psapd_plugin *)&validate_cap, (psapd_call *)call);
    call_facts_of(call);
    json_finish(call->arena, call_json(call));
    if (arena_failed(call->arena)) /* which is how text that is not UTF-8 would show */
        abort();
    if (status != 200 && status != 400 && status != 415 && status != 425 && status != 513)
        abort();
}

void fuzz_body(const char *type, const char *encoding, const uint8_t *data, size_t size)
{
    const struct psapd_header headers[] = {
        header("Content-Type", type),
        header("Content-Encoding", encoding),
        header("Call-Info", "<cid:a@example.org>;purpose=EmergencyCallData.cap"),
        header("Geolocation", "<cid:l@example.org>"),
    };
    struct psapd_request request = {
        .headers = headers,
        .header_count = COUNT_OF(headers),
        .raw = {(const char *)data, size},
        .body = {(const char *)data, size},
    };
    struct call *first = call_new("fuzz", &request);

    call_decode(first, NULL);
    for (struct call *call = first; call; call = call->next)
        check(call);
    call_free(first);
}
