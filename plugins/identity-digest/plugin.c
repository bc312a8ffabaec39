/* identity-digest: SIP Digest for registered senders. */
#include <stdio.h>
#include <stdlib.h>

#include "authorization.h"
#include "nonces.h"

static const struct psapd_option options[] = {
    {.name = "algorithms",
     .type = PSAPD_LIST,
     .fallback = "SHA-256, MD5",
     .help = "Those that are offered and accepted, the preferred first."},
    {.name = "nonce_lifetime",
     .type = PSAPD_DURATION,
     .fallback = "5m",
     .minimum = 1,
     .help = "How long a challenge may be answered."},
    {0},
};

enum outcome {
    PROVED,
    STALE, /* the password is right, so the device should answer a new challenge */
    WRONG,
    ABSENT,
};

static bool configure(const struct psapd_host *host, psapd_plugin *self)
{
    struct nonces *nonces = calloc(1, sizeof *nonces);
    const char *algorithm;

    host->set_state(self, nonces);
    for (size_t i = 0; (algorithm = host->option_item(self, "algorithms", i)); i++) {
        if (strcmp(algorithm, "SHA-256") != 0 && strcmp(algorithm, "MD5") != 0)
            return host->fail(self, "\"algorithms\" takes SHA-256 and MD5, not %s", algorithm);
    }
    return (nonces && nonces_init(nonces, host->option_number(self, "nonce_lifetime"))) ||
           host->fail(self, "out of memory or of random numbers");
}

static void release(const struct psapd_host *host, psapd_plugin *self)
{
    if (host->state(self))
        nonces_release(host->state(self));
    free(host->state(self));
}

static bool is_accepted(const struct psapd_host *host, psapd_plugin *self, const char *algorithm)
{
    const char *each;

    for (size_t i = 0; (each = host->option_item(self, "algorithms", i)); i++) {
        if (strcasecmp(each, algorithm) == 0)
            return true;
    }
    return false;
}

static enum outcome judge(const struct psapd_host *host, psapd_plugin *self, psapd_call *call,
                          const struct authorization *given)
{
    struct nonces *nonces = host->state(self);
    const char *algorithm = given->fields[ALGORITHM];
    const char *nonce = given->fields[NONCE];
    const char *identity;
    const char *secret =
        host->digest_secret(self, call, given->fields[USERNAME], algorithm, &identity);

    /* Without qop the count is not signed, so such a nonce is good for one request. */
    int64_t count = *given->fields[QOP] ? strtoll(given->fields[COUNT], NULL, 16) : INT64_MAX;

    if (!secret || !is_accepted(host, self, algorithm) || !authorization_matches(given, secret)) {
        host->add_identity(self, call, PSAPD_IDENTITY_FAILED, NULL,
                           "The caller's username or password is wrong.");
        return WRONG;
    }
    if (!nonce_is_fresh(nonces, nonce, host->clock()) ||
        !nonce_use(nonces, nonce, count, host->request_serial(call), host->clock())) {
        host->add_identity(self, call, PSAPD_IDENTITY_UNVERIFIED, NULL,
                           "The caller's proof of its password is old, or was used before.");
        return STALE;
    }
    host->add_identity(self, call, PSAPD_IDENTITY_VERIFIED, identity,
                       "The caller knows the password of %s.", identity);
    return PROVED;
}

static void challenge(const struct psapd_host *host, psapd_plugin *self, psapd_call *call,
                      bool is_stale)
{
    struct nonce nonce = nonce_new(host->state(self), host->clock());
    const char *algorithm;
    char text[512];

    for (size_t i = 0; (algorithm = host->option_item(self, "algorithms", i)); i++) {
        snprintf(text, sizeof text,
                 "Digest realm=\"%s\", nonce=\"%s\", qop=\"auth\", algorithm=%s%s",
                 host->domain(self), nonce.text, algorithm, is_stale ? ", stale=true" : "");
        host->add_challenge(call, text);
    }
}

static enum psapd_verdict check(const struct psapd_host *host, psapd_plugin *self, psapd_call *call)
{
    enum outcome outcome = ABSENT;
    struct authorization given;
    const char *header;

    /* One guess a request. Credentials for other realms are for other servers. */
    for (size_t i = 0;
         outcome == ABSENT && i < 8 && (header = host->header(call, "Authorization", i)); i++) {
        if (authorization_read(&given, header) &&
            strcmp(given.fields[REALM], host->domain(self)) == 0)
            outcome = judge(host, self, call, &given);
    }
    if (outcome != PROVED)
        challenge(host, self, call, outcome == STALE);
    return PSAPD_CONTINUE;
}

static const struct psapd_identifier identifier = {.size = sizeof identifier, .check = check};

PSAPD_PLUGIN(.name = "identity-digest", .summary = "Checks the passwords of registered senders.",
             .options = options, .configure = configure, .release = release,
             .identifier = &identifier);
