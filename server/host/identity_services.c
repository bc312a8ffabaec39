#include "host/identity_services.h"

#include "base/net.h"
#include "base/text.h"
#include "formats/field.h"
#include "host/handles.h"

void service_add_identity(psapd_plugin *self, psapd_call *call, enum psapd_identity result,
                          const char *subject, const char *format, ...)
{
    struct arena *arena = call_of(call)->arena;
    va_list arguments;

    va_start(arguments, format);
    struct identity_check check = {
        .plugin = plugin_of(self)->name,
        .result =
            result <= PSAPD_IDENTITY_VERIFIED ? (enum identity_level)result : IDENTITY_UNVERIFIED,
        .detail = text_repair(arena, span_of(arena_vformat(arena, format, arguments))).data,
        .subject = text_keep(arena, span_of(subject)),
    };
    va_end(arguments);
    call_add_identity(call_of(call), check);
}

bool service_peer_is_in(const psapd_plugin *self, const psapd_call *call, const char *option)
{
    struct endpoint peer;

    return endpoint_parse(span_of(call_of(call)->request.peer), &peer) &&
           networks_contain(option_items(&plugin_of(self)->options, option), peer.address);
}

const char *service_header_uri(const psapd_call *call, const char *name)
{
    struct span values = call_header(call_of(call), name);

    return text_keep(call_of(call)->arena, field_uri(field_take_item(&values, ',')));
}

struct psapd_bytes service_peer_certificates(const psapd_call *call)
{
    struct span chain = call_of(call)->request.tls_certificates;

    return (struct psapd_bytes){chain.data, chain.size};
}

struct psapd_bytes service_alert_markup(const psapd_call *call)
{
    const struct alert *alert = call_of(call)->alert;

    return alert ? (struct psapd_bytes){alert->markup.data, alert->markup.size}
                 : (struct psapd_bytes){0};
}

const char *service_sender(const psapd_call *call)
{
    return call_sender(call_of(call));
}

uint64_t service_request_serial(const psapd_call *call)
{
    return call_of(call)->request.serial;
}

const char *service_domain(const psapd_plugin *self)
{
    return plugin_of(self)->host->domain;
}

const char *service_digest_secret(const psapd_plugin *self, psapd_call *call, const char *user,
                                  const char *algorithm, const char **identity)
{
    const struct host_intake *intake = &plugin_of(self)->host->intake;
    const struct sender *sender =
        intake->context ? intake->find_digest_user(intake->context, call_of(call)->arena, user)
                        : NULL;

    *identity = sender ? sender->identity : NULL;
    if (sender && text_same(algorithm, "SHA-256"))
        return sender->secret.sha256;
    return sender && text_same(algorithm, "MD5") ? sender->secret.md5 : NULL;
}

void service_add_challenge(psapd_call *call, const char *challenge)
{
    struct call *own = call_of(call);
    const char *line = text_keep_line(own->arena, span_of(challenge));

    if (line && own->answer.challenges.count < CHALLENGE_LIMIT)
        LIST_ADD(own->arena, &own->answer.challenges, line);
}

void service_propose_refusal(psapd_call *call, int status, const char *reason)
{
    struct call *own = call_of(call);

    if (status < 400 || status > 499 || (status == 428 && own->answer.proposed_status))
        return;
    own->answer.proposed_status = status;
    own->answer.proposed_reason = text_keep_line(own->arena, span_of(reason));
}

void service_want_certificate(psapd_call *call, const char *uri)
{
    struct fetch fetch = {.uri = text_keep(call_of(call)->arena, span_of(uri)),
                          .purpose = FETCH_CERTIFICATE};

    if (fetch.uri)
        call_add_fetch(call_of(call), fetch, 0);
}

const struct psapd_document *service_certificate(const psapd_call *call, const char *uri)
{
    static const enum psapd_fetch_state states[] = {
        [FETCH_PENDING] = PSAPD_FETCH_UNAVAILABLE,
        [FETCH_DONE] = PSAPD_FETCH_DONE,
        [FETCH_FAILED] = PSAPD_FETCH_FAILED,
        [FETCH_REFUSED] = PSAPD_FETCH_REFUSED,
    };
    const struct fetch *fetch = fetch_find(&call_of(call)->fetches, uri);
    struct psapd_document *document =
        fetch ? arena_alloc(call_of(call)->arena, sizeof *document) : NULL;

    if (!document)
        return NULL;
    *document = (struct psapd_document){
        .size = sizeof *document,
        .state = states[fetch->state],
        .detail = fetch->detail,
        .content_type = fetch->content_type,
        .content = {fetch->content.data, fetch->content.size},
    };
    if (fetch->state == FETCH_PENDING && !fetch->detail)
        document->detail = "It is still being fetched.";
    return document;
}
