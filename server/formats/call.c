#include "formats/call.h"

#include "base/clock.h"
#include "base/text.h"
#include "formats/limits.h"

enum { TITLE_LIMIT = 160 };

static struct span span_from(struct psapd_bytes bytes)
{
    return (struct span){bytes.data, bytes.size};
}

static void copy_headers(struct arena *arena, const struct psapd_request *from, pair_list *headers)
{
    for (size_t i = 0; i < from->header_count; i++) {
        struct pair header = {text_keep(arena, span_from(from->headers[i].name)),
                              text_keep(arena, span_from(from->headers[i].value))};

        LIST_ADD(arena, headers, header);
    }
}

static struct request copy_request(struct arena *arena, const struct psapd_request *from)
{
    struct request request = {
        .protocol = text_keep(arena, span_of(from->protocol)),
        .peer = text_keep(arena, span_of(from->peer)),
        .peer_unproven = from->peer_unproven,
        .call_id = text_keep(arena, span_from(from->call_id)),
        .target = text_keep(arena, span_from(from->target)),
        .from = text_keep(arena, span_from(from->from)),
        .tls_version = text_keep(arena, span_of(from->tls_version)),
        .tls_cipher = text_keep(arena, span_of(from->tls_cipher)),
        .tls_certificates = arena_copy_bytes(arena, span_from(from->tls_certificates)),
        .raw = arena_copy_bytes(arena, span_from(from->raw)),
        .refusal = from->refusal,
    };
    size_t body_offset = from->body.size ? (size_t)(from->body.data - from->raw.data) : 0;

    request.body = span_limit(span_skip(request.raw, body_offset), from->body.size);
    copy_headers(arena, from, &request.headers);
    return request;
}

struct call *call_new(const char *transport, const struct psapd_request *request)
{
    struct arena *arena = arena_new();
    struct call *call = arena ? arena_alloc(arena, sizeof *call) : NULL;

    if (!call) {
        arena_free(arena);
        return NULL;
    }
    call->arena = arena;
    call->received = clock_now();
    call->request = copy_request(arena, request);
    call->request.transport = transport;
    call->findings.arena = arena;
    call->identity.level = IDENTITY_UNVERIFIED;
    return call;
}

void call_drop_view(struct call *call)
{
    json_decref(call->view);
    call->view = NULL;
}

void call_free(struct call *call)
{
    for (struct call *each = call; each; each = each->next)
        call_drop_view(each);
    if (call)
        arena_free(call->arena);
}

struct call *call_fork(struct call *call)
{
    struct call *fork = arena_alloc(call->arena, sizeof *fork);

    if (!fork)
        return NULL;
    LIST_DETACH(&call->locations);
    LIST_DETACH(&call->data);
    LIST_DETACH(&call->originals);
    LIST_DETACH(&call->fetches);
    LIST_DETACH(&call->callbacks);
    LIST_DETACH(&call->findings.list);
    *fork = *call;
    fork->next = NULL;
    fork->view = NULL;
    return fork;
}

void call_rewind(struct call *call)
{
    call_drop_view(call);
    *call = (struct call){
        .arena = call->arena,
        .received = call->received,
        .request = call->request,
        .transport_findings = call->transport_findings,
        .fetches = call->fetches,
        .findings = call->findings,
        .identity.level = IDENTITY_UNVERIFIED,
    };
    call->findings.list.count = call->transport_findings;
}

void call_add_fetch(struct call *call, struct fetch fetch, size_t reserved)
{
    const char *shown = text_shorten(call->arena, fetch.uri, URI_SIZE_LIMIT);

    if (fetch_find(&call->fetches, shown))
        return;
    if (call->fetches.count + reserved >= REFERENCE_LIMIT) {
        finding_warning(&call->findings, "limit.references",
                        "The call names more than %d documents by URI. The rest were passed over.",
                        REFERENCE_LIMIT);
        return;
    }
    if (!text_equal(shown, fetch.uri)) {
        fetch.state = FETCH_REFUSED;
        fetch.detail = "Its URI is too long.";
    }
    fetch.uri = shown;
    LIST_ADD(call->arena, &call->fetches, fetch);
}

void call_add_identity(struct call *call, struct identity_check check)
{
    struct identity *identity = &call->identity;
    const char *subject = check.subject;

    LIST_ADD(call->arena, &identity->checks, check);
    if (check.result == IDENTITY_FAILED) {
        finding_warning(&call->findings, "identity.failed", "%s", check.detail);
        if (identity->level == IDENTITY_UNVERIFIED)
            identity->level = IDENTITY_FAILED;
    }
    if (check.result < IDENTITY_ASSERTED)
        return;

    identity->covers_alert |= !subject && check.result == IDENTITY_VERIFIED;
    if (check.result > identity->level)
        identity->level = check.result;
    if (subject && check.result > identity->subject_level) {
        identity->subject = subject;
        identity->subject_level = check.result;
    }
}

bool call_has_check_by(const struct call *call, const char *plugin)
{
    for (size_t i = 0; i < call->identity.checks.count; i++) {
        if (text_equal(call->identity.checks.items[i].plugin, plugin))
            return true;
    }
    return false;
}

struct span call_header(const struct call *call, const char *name)
{
    return span_of(pair_find(&call->request.headers, name, 0));
}

const char *call_sender(const struct call *call)
{
    if (call->alert && call->alert->sender)
        return call->alert->sender;
    return span_of(call->request.from).data;
}

const char *call_origin(const struct call *call)
{
    return span_of(call->identity.subject ? call->identity.subject : call->request.from).data;
}

const char *call_proved_origin(const struct call *call)
{
    return call->identity.subject_level >= IDENTITY_ASSERTED ? call->identity.subject : NULL;
}

bool call_sender_is_proved(const struct call *call)
{
    const struct identity *identity = &call->identity;

    return identity->covers_alert ||
           (identity->subject && text_equal(identity_key(call->arena, identity->subject),
                                            identity_key(call->arena, call_sender(call))));
}

static const char *alert_title(const struct alert *alert)
{
    for (size_t i = 0; alert && i < alert->infos.count; i++) {
        const struct cap_info *info = &alert->infos.items[i];
        const char *category = info->categories.count ? info->categories.items[0] : NULL;
        const char *candidates[] = {info->event, info->headline, info->description, category};

        for (size_t j = 0; j < COUNT_OF(candidates); j++) {
            if (candidates[j])
                return candidates[j];
        }
    }
    return NULL;
}

static const char *fallback_title(const struct call *call)
{
    for (size_t i = 0; i < call->data.count; i++) {
        if (text_equal(call->data.items[i].type, "VEDS"))
            return "Vehicle crash";
    }
    if (call->answer.alert_error == ALERT_MISSING && fetches_await_alert(&call->fetches))
        return "Call whose alert is being fetched";
    if (call->answer.alert_error == ALERT_MISSING)
        return "Call whose alert is missing";
    if (call->answer.alert_error != ALERT_OK)
        return "Call with an unreadable alert";
    if (!call->alert)
        return "Call without an alert";
    return arena_format(call->arena, "%s for an earlier alert",
                        span_of(call->alert->msg_type).data);
}

const char *call_title(const struct call *call)
{
    const char *said = alert_title(call->alert);
    struct span start = text_clip(span_of(said ? said : call->text), 4 * (size_t)TITLE_LIMIT);
    const char *title = text_keep_line(call->arena, start);

    return title ? text_shorten(call->arena, title, TITLE_LIMIT) : fallback_title(call);
}

const char *const disposition_names[] = {"queued",   "duplicate", "test",
                                         "rejected", "forwarded", NULL};
const char *const onward_names[] = {"", "transfer", "forward", "relay", NULL};

enum onward onward_named(const char *name)
{
    int index = name ? text_index(onward_names, name) : 0;

    return index < 0 ? ONWARD_NONE : (enum onward)index;
}

const char *disposition_name(enum disposition disposition)
{
    return disposition_names[disposition];
}

static const char *const identity_levels[] = {"failed", "unverified", "asserted", "verified", NULL};

const char *identity_level_name(enum identity_level level)
{
    return identity_levels[level];
}

enum identity_level identity_level_named(const char *name)
{
    int level = text_index(identity_levels, name);

    return level < 0 ? IDENTITY_UNVERIFIED : (enum identity_level)level;
}
