#include "routing/forwarding.h"

#include <string.h>

#include "base/clock.h"
#include "base/text.h"
#include "formats/field.h"

#define ALL_THE_TIME (24 * SECOND)

enum { ADDRESSES_PER_HOP = 3, INDEX_LIMIT = 64 };

/* A redirect that was not followed, and a loop, are faults of the route and not of the call. */
static bool calls_for_another_route(int status)
{
    return status == 0 || status / 100 == 3 || status / 100 == 5 || status == 404 ||
           status == 408 || status == 480 || status == 482 || status == 483 || status == 486;
}

static struct span last_history_index(const pair_list *headers)
{
    struct span index = {0};
    const char *value;

    for (size_t i = 0; (value = pair_find(headers, "History-Info", i)); i++) {
        for (struct span rest = span_of(value); rest.size;)
            index = field_parameter(field_take_item(&rest, ','), "index");
    }
    bool is_sound = index.size && index.size < INDEX_LIMIT && ascii_is_digit(*index.data);
    return is_sound ? index : (struct span){0};
}

/* RFC 7044. Those that failed carry their reason, with 408 for silence. */
static const char *history_of(const struct forwarding *forwarding)
{
    struct span parent = last_history_index(&forwarding->parcel.headers);
    struct buffer history = {0};

    if (parent.size == 0) {
        parent = span_of("1");
        buffer_format(&history, "<%s>;index=1, ", forwarding->first_target);
    }
    for (size_t i = 0; i < forwarding->hops.count; i++) {
        const struct tried_hop *hop = &forwarding->hops.items[i];

        buffer_format(&history, "<%s%cReason=SIP%%3Bcause%%3D%d>;index=%.*s.%zu;np=%.*s, ",
                      hop->route.uri, strchr(hop->route.uri, '?') ? '&' : '?',
                      hop->outcome.status ? hop->outcome.status : 408, SPAN_ARGS(parent), i + 1,
                      SPAN_ARGS(parent));
    }
    buffer_format(&history, "<%s>;index=%.*s.%zu;np=%.*s", forwarding->route.uri, SPAN_ARGS(parent),
                  forwarding->hops.count + 1, SPAN_ARGS(parent));
    return buffer_move(&history, forwarding->arena).data;
}

static void go_on(void *context);

static void take_outcome(void *context)
{
    struct forwarding *forwarding = context;
    struct tried_hop hop = {forwarding->route, forwarding->placing.outcome};

    LIST_ADD(forwarding->arena, &forwarding->hops, hop);
    if (arena_failed(forwarding->arena)) {
        forwarding->done(forwarding->context);
    } else if (calls_for_another_route(hop.outcome.status)) {
        go_on(forwarding);
    } else {
        forwarding->final = &forwarding->hops.items[forwarding->hops.count - 1];
        forwarding->done(forwarding->context);
    }
}

static void try_route(struct forwarding *forwarding, struct route route, int64_t time_left)
{
    int64_t patience = forwarding->routing->hop_timeout;
    struct parcel parcel = forwarding->parcel;

    forwarding->route = route;
    LIST_DETACH(&parcel.headers);
    if (forwarding->first_target)
        parcel_add_header(&parcel, forwarding->arena, "History-Info", history_of(forwarding));
    if (time_left > ADDRESSES_PER_HOP * patience)
        time_left = ADDRESSES_PER_HOP * patience;
    forwarding->placing = (struct placing){
        .arena = forwarding->arena,
        .outgoing = {.next_hop = route.uri,
                     .target = forwarding->target,
                     .from = forwarding->from,
                     .peer = forwarding->peer,
                     .patience = patience,
                     .timeout = time_left,
                     .follows_redirects = true},
        .done = take_outcome,
        .context = forwarding,
    };
    host_place(forwarding->routing->host, &forwarding->placing, &parcel);
}

static bool is_untried(const struct forwarding *forwarding, const char *uri)
{
    for (size_t i = 0; i < forwarding->hops.count; i++) {
        if (text_equal(forwarding->hops.items[i].route.uri, uri))
            return false;
    }
    return uri != NULL;
}

static void take_routes(void *context)
{
    struct forwarding *forwarding = context;

    forwarding->is_search_over = forwarding->routes_taken == forwarding->search.routes.count;
    go_on(forwarding);
}

static const struct route *next_found(struct forwarding *forwarding)
{
    while (forwarding->routes_taken < forwarding->search.routes.count) {
        const struct route *route = &forwarding->search.routes.items[forwarding->routes_taken++];

        if (is_untried(forwarding, route->uri))
            return route;
    }
    return NULL;
}

/* The time for one hop is always kept back for the default. */
static void go_on(void *context)
{
    struct forwarding *forwarding = context;
    const struct routing *routing = forwarding->routing;
    const char *default_uri = forwarding->locations ? routing->default_uri : NULL;
    int64_t left = routing->host->is_stopping ? 0 : forwarding->deadline - clock_monotonic();
    int64_t spare = left - (default_uri ? routing->hop_timeout : 0);
    const struct route *found = spare >= routing->hop_timeout ? next_found(forwarding) : NULL;

    if (found)
        try_route(forwarding, *found, spare);
    else if (spare > routing->hop_timeout && !forwarding->is_search_over)
        search_more(&forwarding->search, clock_monotonic() + spare - routing->hop_timeout,
                    take_routes, forwarding);
    else if (left > 0 && is_untried(forwarding, default_uri))
        try_route(forwarding, (struct route){.uri = default_uri}, left);
    else
        forwarding->done(forwarding->context);
}

void forwarding_begin(struct forwarding *forwarding)
{
    const struct routing *routing = forwarding->routing;

    forwarding->deadline = clock_monotonic() + ALL_THE_TIME - forwarding->time_spent;
    forwarding->search = (struct route_search){
        .host = routing->host, .arena = forwarding->arena, .timeout = routing->route_timeout};
    if (forwarding->locations)
        search_begin(&forwarding->search, forwarding->locations, forwarding->target);
    if (forwarding->first_uri)
        LIST_ADD(forwarding->arena, &forwarding->search.routes,
                 ((struct route){.uri = forwarding->first_uri}));
    go_on(forwarding);
}

const char *forwarding_failure(const struct forwarding *forwarding)
{
    struct arena *arena = forwarding->arena;
    struct buffer text = {0};

    for (size_t i = 0; i < forwarding->hops.count; i++) {
        const struct tried_hop *hop = &forwarding->hops.items[i];

        buffer_join(
            &text, " ",
            arena_format(arena, "%s: %s.", hop->route.uri, outcome_text(arena, &hop->outcome)));
    }
    return forwarding->hops.count ? buffer_move(&text, arena).data : "There is no route for it.";
}
