/*
 * The psapd plugin ABI: the only header a plugin sees.
 *
 * A plugin is a shared object that exports one symbol, made by PSAPD_PLUGIN(). It links nothing of
 * the server and reaches it through the table `struct psapd_host`.
 *
 * Compatibility. Every table begins with its size and only grows at the end, so a plugin built
 * against this header loads in every later psapd with the same PSAPD_ABI_MAJOR.
 *
 * Threads. Every callback runs on the server's event loop and must not block. Host functions are
 * called from that thread only.
 *
 * Ownership. The host copies what it is given. What it returns stays valid until the callback
 * returns, and is never freed by the plugin. Strings are UTF-8; NULL means absent.
 */
#ifndef PSAPD_PLUGIN_H
#define PSAPD_PLUGIN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define PSAPD_ABI_MAJOR 1

#define PSAPD_PRINTF(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

typedef struct psapd_plugin psapd_plugin;   /* one configured instance of a plugin */
typedef struct psapd_call psapd_call;       /* a call on its way through intake */
typedef struct psapd_element psapd_element; /* an element of an XML document in a call */
typedef struct psapd_timer psapd_timer;
typedef struct psapd_watch psapd_watch;

/* Names a check that completes later. Never reused, and never 0. */
typedef uint64_t psapd_ticket;

/* Bytes that need not be text, and need not end in NUL. */
struct psapd_bytes {
    const char *data;
    size_t size;
};

/* How much a finding or a log line matters. */
enum psapd_level {
    PSAPD_NOTE,    /* nothing was lost */
    PSAPD_WARNING, /* something may be missing or wrong */
    PSAPD_ERROR,   /* something could not be used */
};

/* ---- Options ---------------------------------------------------------------------------- */

enum psapd_option_type {
    PSAPD_TEXT,
    PSAPD_BOOLEAN,   /* yes or no; as a number, 1 or 0 */
    PSAPD_INTEGER,   /* between `minimum` and `maximum` */
    PSAPD_DURATION,  /* 250ms, 30s, 5m, 12h or 90d; as a number, milliseconds */
    PSAPD_CHOICE,    /* one of `choices`; as a number, its index */
    PSAPD_PATH,      /* a relative one starts at the configuration file's folder */
    PSAPD_LIST,      /* comma-separated text */
    PSAPD_ENDPOINTS, /* a list of 192.0.2.1:5060 or [2001:db8::1]:5060 */
    PSAPD_NETWORKS,  /* a list of 192.0.2.0/24 or 2001:db8::/32 */
    PSAPD_JSON,      /* an object or an array */
};

/* A table of options ends with an entry whose name is NULL. */
struct psapd_option {
    const char *name;
    const char *fallback;       /* the default, as it would be written in the file */
    const char *help;           /* one sentence for the admin */
    const char *const *choices; /* ends with NULL */
    int64_t minimum;            /* of an integer or a duration */
    int64_t maximum;            /* 0 is no bound */
    enum psapd_option_type type;
    bool secret; /* never shown or logged */
    bool live;   /* the plugin reads it at each use, so it may change at any time */
};

/* ---- Transports ------------------------------------------------------------------------- */

/* A header field, unfolded and under its full name. */
struct psapd_header {
    struct psapd_bytes name;
    struct psapd_bytes value;
};

/* A request, in the terms that all transports share. The host repairs text that is not UTF-8. */
struct psapd_request {
    size_t size;
    const char *protocol;       /* "udp", "tcp", "tls", ... */
    const char *peer;           /* ADDRESS:PORT of the last hop */
    bool peer_unproven;         /* the address may be forged, as over UDP */
    struct psapd_bytes call_id; /* the sender's name for this request */
    struct psapd_bytes target;  /* the URI that was called */
    struct psapd_bytes from;    /* the URI that the caller claims */
    const struct psapd_header *headers;
    size_t header_count;
    struct psapd_bytes raw;  /* everything as it was received */
    struct psapd_bytes body; /* lies within `raw` */
    const char *tls_version; /* NULL without TLS */
    const char *tls_cipher;
    int refusal; /* the status with which the protocol demands a refusal, or 0; it is logged */
    struct psapd_bytes tls_certificates; /* the peer's own and then its chain, in DER; unchecked */
};

/* The outcome of a request. */
struct psapd_answer {
    size_t size;
    int status;         /* a SIP status code */
    const char *reason; /* one line of ASCII, or NULL for the usual phrase */
    const struct psapd_header *headers;
    size_t header_count;
};

/* A request to place. All of it stays valid until the transport has called `sent`. */
struct psapd_outgoing {
    size_t size;
    const char *next_hop; /* a URI */
    const char *target;   /* the URI that is called: the next hop, or a service behind it */
    const char *from;     /* unless the headers say */
    const struct psapd_header *headers;
    size_t header_count;
    struct psapd_bytes body;
    const char *peer; /* of a request that is relayed with the headers that it came with */
    const char *user; /* with `password`, to answer a challenge; or NULL */
    const char *password;
    int64_t patience; /* milliseconds for which one address may stay silent */
    int64_t timeout;  /* for all of them */
    bool follows_redirects;
};

/* What became of it. */
struct psapd_outcome {
    size_t size;
    const struct psapd_answer *answer; /* with status 0 there was none, and its reason says why */
    const char *tls_failure;           /* why the request went without TLS, or NULL */
};

struct psapd_host;

struct psapd_transport {
    size_t size;

    /* Delivers the answer to a submitted call: exactly once, and possibly before `submit`
     * returns. A 2xx means that the call is on disk. */
    void (*answer)(const struct psapd_host *host, psapd_plugin *self, void *token,
                   const struct psapd_answer *answer);

    /* Optional. Takes no new requests from now on. Called again until it returns true, which says
     * that every request that had begun has been answered. */
    bool (*drain)(const struct psapd_host *host, psapd_plugin *self);

    /* Optional. Makes a call from a saved request with `new_call`, or returns NULL if the bytes
     * are not of this transport. Works without `start`. */
    psapd_call *(*read_saved)(const struct psapd_host *host, psapd_plugin *self,
                              struct psapd_bytes saved);

    /* Optional, and both work without `start`. A request goes to the first transport that reaches
     * its next hop; any thread may ask that. `send` gives `token` to the host's `sent` exactly
     * once: by the timeout, possibly before it returns, and at the latest in `release`. */
    bool (*reaches)(const struct psapd_host *host, psapd_plugin *self, const char *uri);
    void (*send)(const struct psapd_host *host, psapd_plugin *self,
                 const struct psapd_outgoing *outgoing, void *token);
};

/* ---- Validators ------------------------------------------------------------------------- */

enum psapd_verdict {
    PSAPD_CONTINUE, /* the call goes on, with any findings that were added */
    PSAPD_REFUSE,   /* as returned by `refuse` */
    PSAPD_PENDING,  /* the verdict will come through `complete` */
    PSAPD_FAILED,   /* the check could not be made; that becomes a finding and the call goes on */
};

struct psapd_validator {
    size_t size;
    enum psapd_verdict (*check)(const struct psapd_host *host, psapd_plugin *self,
                                psapd_call *call);

    /* The check has no effect beyond the call, is never pending, and works without `start`. An
     * admin can then try other options on past calls. */
    bool allows_dry_run;
};

/* ---- Notifiers -------------------------------------------------------------------------- */

/* Something that happened to an incident. */
struct psapd_notice {
    size_t size;
    const char *id;    /* the same at each attempt */
    const char *event; /* "incident.opened" or "incident.updated" */
    const char *time;  /* when it happened, in RFC 3339 */
    const char *json;  /* the incident, as the API showed it then */
};

/* Notices come from a durable outbox: at least once, and in order for each incident. */
struct psapd_notifier {
    size_t size;

    /* Gives `token` to the host's `notified` exactly once: within a minute, possibly before this
     * returns, and at the latest in `release`. */
    void (*notify)(const struct psapd_host *host, psapd_plugin *self,
                   const struct psapd_notice *notice, void *token);
};

/* ---- Fetching --------------------------------------------------------------------------- */

/* A request for a document. With a `content_type` it is a POST, and else a GET. */
struct psapd_fetch {
    size_t size;
    const char *uri;
    const char *accept; /* media types, or NULL for any */
    const char *content_type;
    struct psapd_bytes content;
    bool can_wait; /* so that others go first */
};

enum psapd_fetch_state {
    PSAPD_FETCH_DONE,
    PSAPD_FETCH_REFUSED,     /* by the admin's policy */
    PSAPD_FETCH_FAILED,      /* and would fail again */
    PSAPD_FETCH_UNAVAILABLE, /* for now */
};

/* The outcome of a fetch. */
struct psapd_document {
    size_t size;
    enum psapd_fetch_state state;
    int status;         /* the server's, as in HTTP; 0 if there was none */
    const char *detail; /* unless it is done: why not, in a sentence for the call taker */
    const char *content_type;
    struct psapd_bytes content;
};

/* A URI goes to the first fetcher that does not refuse it. */
struct psapd_fetcher {
    size_t size;

    /* NULL if the URI may be tried; else a sentence that names the rule, and lasts until the
     * plugin's next callback. Works without `start`. */
    const char *(*refusal)(const struct psapd_host *host, psapd_plugin *self, const char *uri);

    /* Gives `token` to the host's `fetched` exactly once: within a minute, possibly before this
     * returns, and at the latest in `release`. */
    void (*fetch)(const struct psapd_host *host, psapd_plugin *self,
                  const struct psapd_fetch *request, void *token);
};

/* ---- Routing ---------------------------------------------------------------------------- */

/* In WGS 84 degrees. */
struct psapd_position {
    double lat;
    double lon;
};

/* A field of a civic address, under its name in RFC 5139. */
struct psapd_civic_field {
    const char *name;
    const char *value;
};

/* Where help is needed, and which: a civic address if it has fields, and else a shape. */
struct psapd_place {
    size_t size;
    const char *service; /* "urn:service:sos.fire"; the host asks again for "urn:service:sos" */
    const struct psapd_civic_field *civic;
    size_t civic_count;
    struct psapd_position centre;
    double uncertainty;                   /* metres from the centre to the farthest edge, or 0 */
    const struct psapd_position *outline; /* closed, and its longitudes run on past 180 degrees */
    size_t outline_count;                 /* 0 for a point */
    bool is_circle;
    bool wants_validation; /* of the civic address */
};

/* Who serves a place. */
struct psapd_route {
    size_t size;
    const char *const *uris; /* best first; none if the plugin knows of nobody */
    size_t uri_count;
    const char *name;   /* of the centre, for people */
    const char *detail; /* why, in a sentence for the admin */
    bool failed;        /* the plugin could not find out */

    /* If the address was validated: the names of its fields, with spaces between them. */
    const char *valid;
    const char *invalid;
    const char *unchecked;
};

struct psapd_router {
    size_t size;

    /* Gives `token` to the host's `routed` exactly once: within a minute, possibly before this
     * returns, and at the latest in `release`. The place is valid until then. */
    void (*route)(const struct psapd_host *host, psapd_plugin *self,
                  const struct psapd_place *place, void *token);
};

/* ---- Identity --------------------------------------------------------------------------- */

enum psapd_identity {
    PSAPD_IDENTITY_FAILED,     /* the caller's proof is wrong */
    PSAPD_IDENTITY_UNVERIFIED, /* it could not be checked, or is not believed */
    PSAPD_IDENTITY_ASSERTED,   /* a trusted peer vouches for the caller */
    PSAPD_IDENTITY_VERIFIED,   /* by cryptography */
};

/*
 * Identity checks run before every validator, and give their results with `add_identity`.
 *
 * When a document arrives after the answer, the call passes all checks again, and can no longer be
 * refused. A plugin that has named the caller is not asked again: its result stands.
 */
struct psapd_identifier {
    size_t size;
    enum psapd_verdict (*check)(const struct psapd_host *host, psapd_plugin *self,
                                psapd_call *call);

    /* Optional, and asked before the call is decoded: whether its last hop is the centre's own.
     * Such a peer has no rate limit, and its NENA incident identifiers are believed. */
    bool (*trusts_peer)(const struct psapd_host *host, psapd_plugin *self, const psapd_call *call);

    /* Optional, and asked before any check: the place for `want_certificate`. */
    void (*prepare)(const struct psapd_host *host, psapd_plugin *self, psapd_call *call);
};

/* ---- The host --------------------------------------------------------------------------- */

enum psapd_readiness {
    PSAPD_READABLE = 1,
    PSAPD_WRITABLE = 2,
};

enum psapd_socket_kind {
    PSAPD_STREAM,
    PSAPD_DATAGRAM,
};

struct psapd_host {
    size_t size;

    /* The instance. `fail` gives the reason why `configure` or `start` fails, and returns false. */
    void (*set_state)(psapd_plugin *self, void *state);
    void *(*state)(const psapd_plugin *self);
    bool (*fail)(psapd_plugin *self, const char *format, ...) PSAPD_PRINTF(2);
    void (*log)(const psapd_plugin *self, enum psapd_level level, const char *format, ...)
        PSAPD_PRINTF(3);

    /* Its options, already checked against their declaration. An empty value is NULL. */
    const char *(*option)(const psapd_plugin *self, const char *name);
    int64_t (*option_number)(const psapd_plugin *self, const char *name);
    const char *(*option_item)(const psapd_plugin *self, const char *name, size_t index);

    /* Time. The clock counts milliseconds and never steps. A timer fires once for each start. */
    int64_t (*clock)(void);
    psapd_timer *(*timer_new)(psapd_plugin *self, void (*fire)(void *context), void *context);
    void (*timer_start)(psapd_timer *timer, int64_t milliseconds);
    void (*timer_free)(psapd_timer *timer);

    /* Descriptors. `readiness` is a set of enum psapd_readiness; a new watch waits for nothing.
     * A timer or a watch may be freed inside its own callback, and freeing NULL does nothing. */
    psapd_watch *(*watch_new)(psapd_plugin *self, int descriptor,
                              void (*ready)(void *context, int readiness), void *context);
    void (*watch_set)(psapd_watch *watch, int readiness);
    void (*watch_free)(psapd_watch *watch);

    /* Returns a non-blocking socket bound to an endpoint, or -1 having called `fail`. */
    int (*listen)(psapd_plugin *self, enum psapd_socket_kind kind, const char *protocol,
                  const char *endpoint);

    /* For transports. `new_call` returns NULL when memory is short. The transport may add findings
     * to the call and then submits it; `token` comes back with the answer. */
    psapd_call *(*new_call)(psapd_plugin *self, const struct psapd_request *request);
    void (*submit)(psapd_plugin *self, psapd_call *call, void *token);
    bool (*is_ready)(const psapd_plugin *self);                  /* whether calls can be stored */
    const char *(*accepted_types)(const psapd_plugin *self);     /* for an Accept header */
    const char *(*accepted_encodings)(const psapd_plugin *self); /* for Accept-Encoding */

    /* Reading a call. Header and parameter names match in any letter case. */
    const char *(*header)(const psapd_call *call, const char *name, size_t index);
    const char *(*alert_parameter)(const psapd_call *call, const char *name);
    const psapd_element *(*alert_element)(const psapd_call *call); /* NULL unless well-formed */

    /* Reading XML. Names carry no prefix; the text is that of the element and all within it. */
    const char *(*element_name)(const psapd_element *element);
    const char *(*element_namespace)(const psapd_element *element);
    struct psapd_bytes (*element_text)(const psapd_element *element);
    bool (*element_has_own_text)(const psapd_element *element); /* other than white space */
    const char *(*element_attribute_name)(const psapd_element *element, size_t index);
    const char *(*element_attribute_namespace)(const psapd_element *element, size_t index);
    const char *(*element_attribute_value)(const psapd_element *element, size_t index);
    const psapd_element *(*element_child)(const psapd_element *element);
    const psapd_element *(*element_next)(const psapd_element *element);

    /* Judging a call. `code` is stable, like "site.parameter"; the message is a whole sentence.
     * A validator refuses with `return host->refuse(call, ...)`, which answers 403. */
    void (*add_finding)(psapd_call *call, enum psapd_level level, const char *code,
                        const char *format, ...) PSAPD_PRINTF(4);
    enum psapd_verdict (*refuse)(psapd_call *call, const char *format, ...) PSAPD_PRINTF(2);

    /* Checks that take time: keep the call's `ticket`, not the call, and return PSAPD_PENDING.
     * Once the host's deadline has passed, `pending_call` returns NULL and `complete` does
     * nothing. */
    psapd_ticket (*ticket)(const psapd_call *call);
    psapd_call *(*pending_call)(psapd_plugin *self, psapd_ticket ticket);
    void (*complete)(psapd_plugin *self, psapd_ticket ticket, enum psapd_verdict verdict);

    /* For identity checks. `subject` is the caller's URI, or NULL if the check says nothing about
     * who placed the call. `peer_is_in` tests the call's last hop against an option of the type
     * PSAPD_NETWORKS. `header_uri` gives the URI of a header's first value. */
    void (*add_identity)(psapd_plugin *self, psapd_call *call, enum psapd_identity result,
                         const char *subject, const char *format, ...) PSAPD_PRINTF(5);
    bool (*peer_is_in)(const psapd_plugin *self, const psapd_call *call, const char *option);
    const char *(*header_uri)(const psapd_call *call, const char *name);
    struct psapd_bytes (*peer_certificates)(const psapd_call *call);
    const char *(*sender)(const psapd_call *call); /* the alert's, or else From */

    /* The very UTF-8 that the alert was read from, from its root's start tag to its end tag. Empty
     * if it is damaged, or came inside another document. */
    struct psapd_bytes (*alert_markup)(const psapd_call *call);

    /* The same for all the calls that one request's alerts make, and for no other. */
    uint64_t (*request_serial)(const psapd_call *call);

    /* Digest. The realm is the centre's domain. `digest_secret` gives a registered sender's H(A1)
     * for "SHA-256" or "MD5", and its identity. A challenge is sent, with 401, only if the call is
     * refused because its sender is unknown. */
    const char *(*domain)(const psapd_plugin *self);
    const char *(*digest_secret)(const psapd_plugin *self, psapd_call *call, const char *user,
                                 const char *algorithm, const char **identity);
    void (*add_challenge)(psapd_call *call, const char *challenge);

    /* Runs `work` on another thread, where it may use no host function, and then `done` on the
     * event loop, always before `release`. False, having run neither, if too much is waiting. */
    bool (*run_on_worker)(psapd_plugin *self, void (*work)(void *context),
                          void (*done)(void *context), void *context);

    /* The request's body as it was received, and when, in milliseconds since 1970. */
    struct psapd_bytes (*body)(const psapd_call *call);
    int64_t (*received)(const psapd_call *call);

    /* Fetches a URI that a sender supplied, under the admin's policy. `done` is called exactly
     * once, possibly before this returns, and always before `release`. `fetched` is for fetchers.
     */
    void (*fetch)(psapd_plugin *self, const struct psapd_fetch *request,
                  void (*done)(void *context, const struct psapd_document *document),
                  void *context);
    void (*fetched)(psapd_plugin *self, void *token, const struct psapd_document *document);

    /* A wanted certificate is one of the call's references: it is awaited, retried and shown like
     * an alert by URI. `certificate` says how that stands, or is NULL if it was not wanted. */
    void (*want_certificate)(psapd_call *call, const char *uri);
    const struct psapd_document *(*certificate)(const psapd_call *call, const char *uri);

    /* The 4xx status and the reason to give if the call is refused because its sender is unknown.
     * A challenge goes before 428, and any other status before a challenge. */
    void (*propose_refusal)(psapd_call *call, int status, const char *reason);

    /* The whole call, as docs/api.md describes it and as it stands at the start of the check.
     * `field` gives each value at a path such as "alert.info.categories" or "locations.0.lat" as
     * text, passing through every item of an array unless a number picks one. Null is no value. */
    const char *(*json)(const psapd_call *call);
    const char *(*field)(const psapd_call *call, const char *path, size_t index);
    int (*priority)(const psapd_call *call); /* as it stands now */

    /* The last to set these decides. A priority is from 1, the most urgent, to 5, with a sentence
     * that says why. A queue that does not exist becomes a finding. */
    void (*set_priority)(psapd_call *call, int priority, const char *format, ...) PSAPD_PRINTF(3);
    void (*set_queue)(psapd_call *call, const char *queue);

    /* For notifiers. With a `failure`, which is a sentence, the notice is tried again later. */
    void (*notified)(psapd_plugin *self, void *token, const char *failure);

    /* For transports. A proxy passes calls on, so its protocol may have other demands of it. */
    void (*sent)(psapd_plugin *self, void *token, const struct psapd_outcome *outcome);
    bool (*is_proxy)(const psapd_plugin *self);

    /* For routers. */
    void (*routed)(psapd_plugin *self, void *token, const struct psapd_route *route);

    /* For validators: an aggregator then passes the call on without waiting for a person. */
    void (*set_forward)(psapd_call *call, bool forward);

    /* For transports: it has closed a caller's connection for want of room. Raises an alarm. */
    void (*report_shedding)(psapd_plugin *self);
};

/* ---- The plugin ------------------------------------------------------------------------- */

/* Only `name` and one of the kinds are required. */
struct psapd_descriptor {
    uint32_t abi_major;
    size_t size;
    size_t option_size;
    size_t host_size; /* the plugin may use this much of struct psapd_host */

    const char *name;    /* kind-what, and the name of the file without .so */
    const char *summary; /* one sentence for the admin */
    const struct psapd_option *options;

    /* Checks the options as a whole and builds the state. It opens no socket, since it also runs
     * for `psapd --check-config`. */
    bool (*configure)(const struct psapd_host *host, psapd_plugin *self);
    bool (*start)(const struct psapd_host *host, psapd_plugin *self);
    /* Releases everything. Follows every `configure`, whether or not that or `start` succeeded. */
    void (*release)(const struct psapd_host *host, psapd_plugin *self);

    const struct psapd_transport *transport;
    const struct psapd_validator *validator;
    const struct psapd_identifier *identifier;
    const struct psapd_fetcher *fetcher;

    /* Optional. Called once live options have changed, and on SIGHUP: the place to check them as
     * a whole and to read files again. On false, the options and the state stay as they were. */
    bool (*reconfigure)(const struct psapd_host *host, psapd_plugin *self);

    const struct psapd_notifier *notifier;
    const struct psapd_router *router;
};

__attribute__((visibility("default"))) extern const struct psapd_descriptor psapd_descriptor;

#define PSAPD_PLUGIN(...)                                                                          \
    const struct psapd_descriptor psapd_descriptor = {.abi_major = PSAPD_ABI_MAJOR,                \
                                                      .size = sizeof(struct psapd_descriptor),     \
                                                      .option_size = sizeof(struct psapd_option),  \
                                                      .host_size = sizeof(struct psapd_host),      \
                                                      __VA_ARGS__}

#ifdef __cplusplus
}
#endif

#endif
