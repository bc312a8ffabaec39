#include "routing/routing.h"

#include <string.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/text.h"
#include "formats/limits.h"
#include "formats/pidf.h"
#include "formats/pidf_writer.h"
#include "host/placing.h"
#include "host/routers.h"

const char *const server_role_names[] = {"psap", "aggregator", "esrp", NULL};

const struct psapd_option routing_options[] = {
    {.name = "default_uri", .help = "Where a call goes that has no other route."},
    {.name = "default_location",
     .type = PSAPD_PATH,
     .help = "A PIDF-LO that a proxy adds, marked as a default, to a call that has no location."},
    {.name = "own_uris",
     .type = PSAPD_LIST,
     .help = "The URIs by which routes name this server. It places calls from the first."},
    {.name = "provider_name",
     .help = "The name in its ProviderInfo block. Without it, the domain."},
    {.name = "provider_contact",
     .help = "The URI at which a centre can reach its staff, such as tel:+12015550100."},
    {.name = "hop_timeout",
     .type = PSAPD_DURATION,
     .fallback = "4s",
     .minimum = 1,
     .maximum = 8 * SECOND,
     .help = "How long a next hop may stay silent before the next route is tried."},
    {.name = "route_timeout",
     .type = PSAPD_DURATION,
     .fallback = "2s",
     .minimum = 1,
     .maximum = 8 * SECOND,
     .help = "How long a route plugin may take to answer."},
    {0},
};

static bool read_default_location(struct routing *routing, struct arena *arena, const char *path,
                                  struct error *error)
{
    struct findings unheeded = {.arena = arena};
    location_list locations = {0};
    struct span content;

    if (!file_read(arena, path, CALL_SIZE_LIMIT, &content, error))
        return false;
    pidf_read(&unheeded, document_root(arena, content), 0, &locations, &(element_list){0});
    for (size_t i = 0; i < locations.count; i++)
        locations.items[i].method = "Default"; /* RFC 6881, SP-23 */
    routing->default_location = pidf_write(arena, routing->own_uri, &locations);
    return locations.count || error_set(error, "%s holds no PIDF-LO location", path);
}

static const char *wrong_uri_option(const struct routing *routing, const char *contact)
{
    if (routing->default_uri && !host_reaches(routing->host, routing->default_uri))
        return "default_uri";
    for (size_t i = 0; i < routing->own_uris->count; i++) {
        if (!fits_in_header(routing->own_uris->items[i]))
            return "own_uris";
    }
    return !contact || fits_in_header(contact) ? NULL : "provider_contact";
}

static const char *text_or(const struct options *options, const char *name, const char *fallback)
{
    return option_text(options, name) ? option_text(options, name) : fallback;
}

bool routing_configure(struct routing *routing, struct arena *arena, const struct options *options,
                       struct error *error)
{
    const char *domain = routing->host->domain;
    const char *location_path = option_text(options, "default_location");

    routing->default_uri = option_text(options, "default_uri");
    routing->own_uris = option_items(options, "own_uris");
    routing->own_uri =
        routing->own_uris->count
            ? routing->own_uris->items[0]
            : arena_format(arena, "sip:%s@%s", server_role_names[routing->role], domain);
    routing->provider_name = text_or(options, "provider_name", domain);
    routing->provider_contact = text_or(options, "provider_contact", routing->own_uri);
    routing->hop_timeout = option_number(options, "hop_timeout");
    routing->route_timeout = option_number(options, "route_timeout");
    routing->host->is_proxy = routing->role == AS_ESRP;

    const char *wrong = wrong_uri_option(routing, option_text(options, "provider_contact"));
    if (wrong) {
        error_set(error, "must be a URI such as sip:sos@psap.example.org;transport=tls");
        return option_blame(options, wrong, error);
    }
    if (routing->role != AS_PSAP && !routing->default_uri && !host_has_router(routing->host))
        return error_set(error, "the role %s needs \"default_uri\" in [routing], or a route plugin",
                         server_role_names[routing->role]);
    return !location_path || read_default_location(routing, arena, location_path, error) ||
           option_unusable(options, "default_location", error);
}

bool routing_is_own(const struct routing *routing, struct arena *arena, const char *uri)
{
    const char *key = identity_key(arena, uri);
    struct span host = span_of(key);

    for (size_t i = 0; i < routing->own_uris->count; i++) {
        if (text_equal(key, identity_key(arena, routing->own_uris->items[i])))
            return true;
    }
    span_take_until(&host, strchr(key, '@') ? '@' : ':');
    return routing->own_uris->count == 0 &&
           span_is(span_take_until(&host, ':'), routing->host->domain);
}
