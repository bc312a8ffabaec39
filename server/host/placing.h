/* The way out: through the first transport that reaches a request's next hop. */
#pragma once

#include "formats/document.h"
#include "host/host.h"

struct outcome {
    int status;         /* 0 if there was no answer */
    const char *reason; /* the answer's phrase, or why there was none */
    pair_list headers;
    const char *tls_failure; /* why it went without TLS, or NULL */
};

/* Its sender owns it, and all that it points to, until `done`. */
struct placing {
    struct arena *arena; /* for the outcome */
    struct psapd_outgoing outgoing;
    void (*done)(void *context);
    void *context;
    struct outcome outcome;
};

/* From any thread. */
bool host_reaches(const struct host *host, const char *uri);

/*
 * Sends the parcel as `outgoing` says. `done` is called exactly once: possibly before this returns,
 * at the latest in host_release().
 */
void host_place(struct host *host, struct placing *placing, const struct parcel *parcel);

bool outcome_is_success(const struct outcome *outcome);

/* "486 Busy Here", or why there was no answer. */
const char *outcome_text(struct arena *arena, const struct outcome *outcome);

/* For services.c. */
void service_sent(psapd_plugin *self, void *token, const struct psapd_outcome *theirs);
