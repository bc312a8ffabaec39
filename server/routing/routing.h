/* The part that this server plays, and its [routing] options. Any thread may read them. */
#pragma once

#include "host/host.h"

extern const struct psapd_option routing_options[];
extern const char *const server_role_names[];

enum server_role {
    AS_PSAP,
    AS_AGGREGATOR,
    AS_ESRP,
};

struct routing {
    struct host *host;
    enum server_role role;
    const char *default_uri;      /* or NULL */
    struct span default_location; /* a PIDF-LO, or nothing */
    const char *own_uri;          /* from which it places calls */
    const string_list *own_uris;
    const char *provider_name;
    const char *provider_contact;
    int64_t hop_timeout;
    int64_t route_timeout;
    size_t enquiries; /* admins' searches that are under way; for the event loop alone */
};

/* The host and the role are set. */
bool routing_configure(struct routing *routing, struct arena *arena, const struct options *options,
                       struct error *error);

/* Whether a route leads to this centre. */
bool routing_is_own(const struct routing *routing, struct arena *arena, const char *uri);
