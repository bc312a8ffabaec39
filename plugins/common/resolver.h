/* DNS on the event loop, by c-ares. A plugin's option "dns_servers" says whom it asks. */
#pragma once

#define CARES_NO_DEPRECATED /* what replaces them is newer than Debian 12 */
#include <ares.h>

#include "common/bytes.h"

#define RESOLVER_OPTION                                                                            \
    {                                                                                              \
        .name = "dns_servers", .type = PSAPD_ENDPOINTS,                                            \
        .help = "The DNS servers to ask, instead of the system's."                                 \
    }

struct resolver;

/* NULL if memory is short. */
struct resolver *resolver_new(const struct psapd_host *host, psapd_plugin *self);

/* Every callback that is still owed gets ARES_EDESTRUCTION. */
void resolver_free(struct resolver *resolver);

/* Each calls back exactly once, possibly before it returns. */
void resolver_query(struct resolver *resolver, const char *name, int type, ares_callback done,
                    void *context);
void resolver_find_addresses(struct resolver *resolver, const char *name,
                             ares_addrinfo_callback done, void *context);

/* The record that is next to be tried (RFC 3403 section 4.1), or with NULL the first. */
const struct ares_naptr_reply *naptr_after(const struct ares_naptr_reply *records,
                                           const struct ares_naptr_reply *previous);

/* The URI of a record with the flag "u" whose pattern matches everything (RFC 4848), or nothing. */
bytes naptr_uri(const struct ares_naptr_reply *record);
