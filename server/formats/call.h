/*
 * A call: one request with everything that was read from it. It travels through intake, each stage
 * adding to it, and belongs to one thread at a time. All of it lives in one arena.
 *
 * A request with several alerts makes a call for each. They are chained by `next`, and share the
 * first one's arena.
 */
#pragma once

#include "formats/cap.h"
#include "formats/data.h"
#include "formats/document.h"
#include "formats/fetch.h"
#include "formats/sender.h"

struct request {
    const char *transport; /* the plugin instance */
    const char *protocol;
    const char *peer;
    bool peer_unproven;
    bool peer_trusted; /* as the centre's own */
    bool is_relayed;   /* so its content is for the next hop to judge */
    const char *call_id;
    const char *target;
    const char *from;
    const char *tls_version;
    const char *tls_cipher;
    struct span tls_certificates;
    uint64_t serial;
    pair_list headers;
    struct span raw;
    struct span body;
    int refusal; /* the status that the transport's protocol demands, or 0 */
};

/* The codes of RFC 8876 section 5.2. */
enum alert_error {
    ALERT_OK = 0,
    ALERT_UNPROCESSABLE = 100,
    ALERT_MISSING = 101,
    ALERT_WITHOUT_PURPOSE = 102,
    ALERT_CORRUPTED = 103,
};

enum { CHALLENGE_LIMIT = 4 };

struct answer {
    int status;
    enum alert_error alert_error;
    const char *reason;  /* of a refusal by policy */
    int proposed_status; /* for an unknown sender, with its reason; or 0 */
    const char *proposed_reason;
    string_list challenges;    /* for a 401 */
    pair_list relayed_headers; /* of a next hop's answer */
};

enum disposition {
    DISPOSITION_QUEUED,
    DISPOSITION_DUPLICATE,
    DISPOSITION_TEST,
    DISPOSITION_REJECTED,
    DISPOSITION_FORWARDED,
};

/* The ways in which a call that is queued here goes on to another centre. */
enum onward {
    ONWARD_NONE,
    ONWARD_TRANSFER, /* to the centre that a person chose */
    ONWARD_FORWARD,  /* by an aggregator, to the centre that serves it */
    ONWARD_RELAY,    /* by a proxy, as it came */
};

extern const char *const onward_names[];
enum onward onward_named(const char *name);

/* Worst first, so that levels compare as numbers. */
enum identity_level {
    IDENTITY_FAILED = PSAPD_IDENTITY_FAILED,
    IDENTITY_UNVERIFIED = PSAPD_IDENTITY_UNVERIFIED,
    IDENTITY_ASSERTED = PSAPD_IDENTITY_ASSERTED,
    IDENTITY_VERIFIED = PSAPD_IDENTITY_VERIFIED,
};

struct identity_check {
    const char *plugin;
    enum identity_level result;
    const char *detail;
    const char *subject; /* whom it names as the caller, or NULL */
};

typedef LIST_OF(struct identity_check) identity_checks;

struct identity {
    enum identity_level level;
    const char *subject; /* who placed the call, by the best check that says */
    enum identity_level subject_level;
    bool covers_alert; /* a check has verified the alert itself */
    identity_checks checks;
};

/* What validators have decided. A member that is 0 or NULL is left to the usual rules. */
struct policy {
    int priority;
    const char *priority_reason;
    const char *queue;
    bool forward;
};

struct call {
    struct arena *arena;
    struct call *next;
    int64_t received;
    struct request request;
    size_t transport_findings; /* how many of the findings came with the request */
    fetch_list fetches;        /* the same for all the calls of a request */
    bool is_answered;          /* and is being read again, since a document has come */

    /* Decoding */
    struct alert *alert;
    location_list locations;
    const char *text;
    data_list data;
    LIST_OF(struct original) originals;
    pair_list callbacks; /* where the address was found, and the address */
    const char *nena_call_id;
    const char *nena_incident_id;
    const struct sender *registered; /* or NULL */
    struct findings findings;

    /* Checks */
    struct identity identity;
    uint64_t ticket; /* of the check that is under way */
    json_t *view;    /* the call as that check reads it, if it has asked */
    struct policy policy;
    struct answer answer;

    /* Routing */
    struct pair
        elsewhere; /* the name and the URI of the centre that serves it, if that is another */
    enum onward onward;

    /* The store */
    int64_t id;
    int64_t part_of;
    int64_t incident_id;
    enum disposition disposition;
};

/* Copies the request. NULL if memory is short. */
struct call *call_new(const char *transport, const struct psapd_request *request);

void call_drop_view(struct call *call);

/* Frees the first call of a request, and with it the others. */
void call_free(struct call *call);

/* A further call of the same request, as `call` stands now. NULL if memory is short. */
struct call *call_fork(struct call *call);

/* Takes the call back to before it was decoded, but for its fetches. */
void call_rewind(struct call *call);

/* Adds a pending fetch of the URI, unless the call has one, or has only `reserved` places left. */
void call_add_fetch(struct call *call, struct fetch fetch, size_t reserved);

/* The best result decides the level, except that a failure outweighs "unverified". */
void call_add_identity(struct call *call, struct identity_check check);

bool call_has_check_by(const struct call *call, const char *plugin);

struct span call_header(const struct call *call, const char *name);

/* The device that raised the alert, and who placed the call. Either may be "", but not NULL. */
const char *call_sender(const struct call *call);
const char *call_origin(const struct call *call);

/* The origin if a check has verified or asserted it, and else NULL. */
const char *call_proved_origin(const struct call *call);

/* Whether the sender is more than a name that anyone could have written. */
bool call_sender_is_proved(const struct call *call);

/* What happened, in a few words. Never NULL. */
const char *call_title(const struct call *call);

extern const char *const disposition_names[];

const char *disposition_name(enum disposition disposition);
const char *identity_level_name(enum identity_level level);
enum identity_level identity_level_named(const char *name);
