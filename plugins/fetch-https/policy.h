/* Whether the admin's options let a URI be fetched, as far as its text can tell. */
#pragma once

#include "common/bytes.h"

enum { SENTENCE_SIZE = 700 };

/* A URI that may be fetched. */
struct target {
    char host[256]; /* in lower case, and without a trailing dot */
    char *url;      /* without userinfo, and as libcurl will read it; for curl_free() */
};

/* If not, `refusal` gets a sentence that names the rule. */
bool policy_admits(const struct psapd_host *host, psapd_plugin *self, const char *uri,
                   struct target *target, char refusal[SENTENCE_SIZE]);

/* The sentence for an address that address_objection() objects to. */
void policy_refuse_address(const char *address, const char *objection, char refusal[SENTENCE_SIZE]);

/* Whether each rule is well written. If not, it has called the host's `fail`. */
bool policy_check_options(const struct psapd_host *host, psapd_plugin *self);
