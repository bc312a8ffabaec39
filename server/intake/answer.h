/* The answer rules of RFC 8876 section 5, as docs/calls.md tabulates them. */
#pragma once

#include "formats/call.h"

#define ACCEPTED_TYPES                                                                             \
    "application/EmergencyCallData.cap+xml, application/cap+xml, application/pidf+xml, "           \
    "application/EmergencyCallData.ProviderInfo+xml, "                                             \
    "application/EmergencyCallData.ServiceInfo+xml, "                                              \
    "application/EmergencyCallData.DeviceInfo+xml, "                                               \
    "application/EmergencyCallData.SubscriberInfo+xml, "                                           \
    "application/EmergencyCallData.Comment+xml, "                                                  \
    "application/EmergencyCallData.VEDS+xml, multipart/mixed, multipart/related, message/cpim, "   \
    "text/plain"

/* What decoding learnt that bears on the answer, beyond the call's own fields. */
struct evidence {
    bool alert_mentioned;
    bool alert_by_reference;
    bool unknown_type;
    bool unknown_encoding;
    bool too_large;
};

/* Sets the call's answer and disposition. */
void answer_decide(struct call *call, struct evidence evidence);

/* Turns an accepted call into one that a policy refused. */
void answer_refuse(struct call *call);

/* The same for an unknown sender: as an identity check proposes or challenges, and else 403. */
void answer_refuse_unknown(struct call *call);

/* The value of the AlertMsg-Error header, or NULL for no error. */
const char *alert_error_text(enum alert_error code);

/* An answer for a transport, with room for its headers. It must not be copied. */
struct reply {
    struct psapd_answer answer;
    struct psapd_header headers[32];
    char reason[120];
};

/* The one answer to a request: it is accepted if any of its calls is. */
void reply_to_request(struct reply *reply, const struct call *first);

/* 500 with Retry-After, as RFC 8876 section 5.2 asks of one who cannot take the alert now. */
void reply_try_later(struct reply *reply, int status, const char *reason);
