#include "intake/answer.h"

#include <stdio.h>

#include "base/text.h"
#include "formats/mime.h"

static const struct fault {
    enum alert_error code;
    int status_with_nothing_else;
    const char *header;
} faults[] = {
    {ALERT_UNPROCESSABLE, 425, "100 ; message=\"Cannot process the alert payload\""},
    {ALERT_MISSING, 400, "101 ; message=\"Alert payload was not present or could not be found\""},
    {ALERT_WITHOUT_PURPOSE, 425,
     "102 ; message=\"Not enough information to determine the purpose of the alert\""},
    {ALERT_CORRUPTED, 425, "103 ; message=\"Alert payload was corrupted\""},
};

static const struct fault *fault_for(enum alert_error code)
{
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        if (faults[i].code == code)
            return &faults[i];
    }
    return NULL;
}

const char *alert_error_text(enum alert_error code)
{
    return fault_for(code) ? fault_for(code)->header : NULL;
}

static bool is_usable(const struct call *call)
{
    const struct alert *alert = call->alert;

    if (call->locations.count || call->text || call->data.count)
        return true;
    return alert &&
           (alert_says_what_happened(alert) || (!alert->salvaged && alert_follows_another(alert)));
}

static int status_for(struct call *call, struct evidence evidence)
{
    const struct fault *fault = fault_for(call->answer.alert_error);

    if (is_usable(call) || evidence.alert_by_reference || call->request.is_relayed)
        return 200;
    if (fault)
        return fault->status_with_nothing_else;
    finding_error(&call->findings, "call.empty",
                  "The call holds no alert, location, text or data that can be read.");
    return evidence.unknown_type ? 415 : 400;
}

/* RFC 6881 section 15 names test calls by their URN, and CAP by their status. */
static bool is_test(const struct call *call)
{
    static const char *const not_real[] = {"Test", "System", "Draft", NULL};

    if (span_starts_with(span_of(call->request.target), "urn:service:test."))
        return true;
    return call->alert && text_index(not_real, call->alert->status) >= 0;
}

static int refusal_of_request(struct call *call, struct evidence evidence)
{
    if (evidence.too_large) {
        finding_error(&call->findings, "limit.size",
                      "The call is larger than 1 MiB once unpacked.");
        return 513;
    }
    if (call->request.refusal)
        return call->request.refusal;
    return evidence.unknown_encoding && !call->request.is_relayed ? 415 : 0;
}

void answer_decide(struct call *call, struct evidence evidence)
{
    struct answer *answer = &call->answer;
    int refusal = refusal_of_request(call, evidence);

    if (refusal) {
        *answer = (struct answer){.status = refusal};
    } else {
        if (evidence.alert_mentioned && !call->alert && answer->alert_error == ALERT_OK)
            answer->alert_error = ALERT_MISSING;
        answer->status = status_for(call, evidence);
    }

    if (answer->status != 200)
        call->disposition = DISPOSITION_REJECTED;
    else
        call->disposition = is_test(call) ? DISPOSITION_TEST : DISPOSITION_QUEUED;
}

void answer_refuse(struct call *call)
{
    call->disposition = DISPOSITION_REJECTED;
    call->answer.status = 403;
    if (call->alert && call->answer.alert_error == ALERT_OK)
        call->answer.alert_error = ALERT_UNPROCESSABLE;
}

void answer_refuse_unknown(struct call *call)
{
    struct answer *answer = &call->answer;
    bool proof_was_tried = answer->proposed_status && answer->proposed_status != 428;

    finding_error(&call->findings, "identity.unknown",
                  "This centre takes calls only from senders who prove who they are.");
    call->disposition = DISPOSITION_REJECTED;
    answer->alert_error = ALERT_OK;
    if (answer->challenges.count && !proof_was_tried) {
        answer->status = 401;
        answer->reason = NULL;
    } else {
        answer->status = answer->proposed_status ? answer->proposed_status : 403;
        answer->reason = answer->proposed_status ? answer->proposed_reason : "Unknown Sender";
    }
}

static void add_header(struct reply *reply, const char *name, const char *value)
{
    reply->headers[reply->answer.header_count++] = (struct psapd_header){
        .name = {name, span_of(name).size},
        .value = {value, span_of(value).size},
    };
}

/* A reason may quote the sender, and goes into a status line. */
static void begin_reply(struct reply *reply, int status, const char *reason)
{
    reply->answer = (struct psapd_answer){
        .size = sizeof reply->answer,
        .status = status,
        .reason = reason ? reply->reason : NULL,
        .headers = reply->headers,
    };
    snprintf(reply->reason, sizeof reply->reason, "%s", reason ? reason : "");
    for (char *c = reply->reason; *c; c++) {
        if ((unsigned char)*c < ' ' || (unsigned char)*c > '~')
            *c = '?';
    }
}

static void relay_reply(struct reply *reply, const struct answer *answer)
{
    const pair_list *headers = &answer->relayed_headers;

    begin_reply(reply, answer->status, answer->reason);
    for (size_t i = 0; i < headers->count && i < COUNT_OF(reply->headers); i++)
        add_header(reply, headers->items[i].name, headers->items[i].value);
}

void reply_to_request(struct reply *reply, const struct call *first)
{
    const struct answer *decisive = &first->answer;
    const struct fault *fault = fault_for(decisive->alert_error);

    if (first->disposition == DISPOSITION_FORWARDED) {
        relay_reply(reply, decisive);
        return;
    }
    for (const struct call *call = first->next; call; call = call->next) {
        if (call->answer.status == 200)
            decisive = &call->answer;
        if (!fault)
            fault = fault_for(call->answer.alert_error);
    }

    bool is_by_policy = decisive->status == 403 || decisive->status == decisive->proposed_status;
    begin_reply(reply, decisive->status, is_by_policy ? decisive->reason : NULL);
    if (fault)
        add_header(reply, "AlertMsg-Error", fault->header);
    for (size_t i = 0; decisive->status == 401 && i < decisive->challenges.count; i++)
        add_header(reply, "WWW-Authenticate", decisive->challenges.items[i]);
    if (decisive->status == 415) {
        add_header(reply, "Accept", ACCEPTED_TYPES);
        add_header(reply, "Accept-Encoding", MIME_ACCEPTED_ENCODINGS);
    }
}

void reply_try_later(struct reply *reply, int status, const char *reason)
{
    begin_reply(reply, status, reason);
    add_header(reply, "Retry-After", "2");
}
