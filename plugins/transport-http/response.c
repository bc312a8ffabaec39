#include "transport-http/response.h"

#include <jansson.h>
#include <stdio.h>

/* HTTP's own 425 asks for the same bytes again, and it has none of STIR's codes. */
static unsigned status_in_http(int status)
{
    static const struct {
        int sip;
        unsigned http;
    } statuses[] = {{200, 200}, {400, 400}, {415, 415}, {425, 422},
                    {500, 503}, {503, 503}, {513, 413}};

    for (size_t i = 0; i < COUNT_OF(statuses); i++) {
        if (statuses[i].sip == status)
            return statuses[i].http;
    }
    return status >= 500 ? 502 : 403;
}

static struct response respond(unsigned status, const char *reason, bytes alert_error)
{
    json_t *body = json_pack("{s:i, s:s, s:o}", "status", (int)status, "reason",
                             reason ? reason : MHD_get_reason_phrase_for(status), "alert_error",
                             alert_error.size ? json_integer(strtol(alert_error.data, NULL, 10))
                                              : json_null());
    char text[512];
    size_t size = json_dumpb(body, text, sizeof text, 0);
    struct response response = {status,
                                MHD_create_response_from_buffer(size <= sizeof text ? size : 0,
                                                                text, MHD_RESPMEM_MUST_COPY)};

    json_decref(body);
    if (response.content)
        MHD_add_response_header(response.content, "Content-Type", "application/json");
    if (response.content && status == 405)
        MHD_add_response_header(response.content, "Allow", "POST");
    return response;
}

struct response response_plain(unsigned status, const char *reason)
{
    return respond(status, reason, bytes_of(""));
}

struct response response_to(const struct psapd_answer *answer)
{
    bytes alert_error = bytes_of("");

    for (size_t i = 0; i < answer->header_count; i++) {
        if (bytes_are(answer->headers[i].name, "AlertMsg-Error"))
            alert_error = answer->headers[i].value;
    }

    struct response response = respond(status_in_http(answer->status), answer->reason, alert_error);
    for (size_t i = 0; response.content && i < answer->header_count; i++) {
        const struct psapd_header *header = &answer->headers[i];
        char name[64];
        char value[1024];

        snprintf(name, sizeof name, "%.*s", BYTES_ARGS(header->name));
        snprintf(value, sizeof value, "%.*s", BYTES_ARGS(header->value));
        /* A challenge for SIP cannot be answered here. */
        if (strcmp(name, "WWW-Authenticate") != 0)
            MHD_add_response_header(response.content, name, value);
    }
    return response;
}
