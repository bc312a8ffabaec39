/* POST /route and /senders/{id}/route: where a call from a place would go, and why. */
#include <math.h>
#include <semaphore.h>

#include "api/handlers.h"
#include "api/input.h"
#include "base/clock.h"
#include "formats/civic.h"
#include "formats/document.h"
#include "formats/pidf.h"
#include "routing/search.h"
#include "store/senders.h"

#define TIME_LIMIT (10 * SECOND)

enum { SERVICE_LIMIT = 200, PIDF_LIMIT = 500000 };

struct enquiry {
    struct routing *routing;
    struct route_search search;
    int64_t deadline;
    sem_t finished;
};

/* On the event loop. Every route is wanted, not only the first. */
static void go_on(void *context)
{
    struct enquiry *enquiry = context;
    struct route_search *search = &enquiry->search;

    if (search->routes.count > search->known) {
        search_more(search, enquiry->deadline, go_on, enquiry);
        return;
    }
    enquiry->routing->enquiries--;
    sem_post(&enquiry->finished);
}

static void begin(void *context)
{
    struct enquiry *enquiry = context;

    enquiry->routing->enquiries++;
    search_more(&enquiry->search, enquiry->deadline, go_on, enquiry);
}

static json_t *routes_json(const struct enquiry *enquiry)
{
    const struct route_search *search = &enquiry->search;
    json_t *routes = json_array();

    for (size_t i = 0; i < search->routes.count; i++) {
        const struct route *route = &search->routes.items[i];

        routes = json_append(
            routes, json_pack("{s:s, s:s?, s:b}", "uri", route->uri, "name", route->name, "own",
                              routing_is_own(enquiry->routing, search->arena, route->uri)));
    }
    return routes;
}

static void answer(struct exchange *exchange, const location_list *locations, const char *service)
{
    struct routing *routing = exchange->api->setup.routing;
    struct enquiry enquiry = {
        .routing = routing,
        .search = {routing->host, exchange->arena, routing->route_timeout,
                   .wants_validation = true},
        .deadline = clock_monotonic() + TIME_LIMIT,
    };

    search_begin(&enquiry.search, locations, service);
    sem_init(&enquiry.finished, 0, 0);
    if (visit_loop(exchange, begin, &enquiry)) {
        while (sem_wait(&enquiry.finished) != 0)
            continue; /* interrupted by a signal */
        respond_json(exchange, 200,
                     json_pack("{s:o, s:s?, s:o}", "routes", routes_json(&enquiry), "default_uri",
                               routing->default_uri, "steps", search_steps_json(&enquiry.search)));
    }
    sem_destroy(&enquiry.finished);
}

static bool input_locations(struct exchange *exchange, location_list *locations)
{
    struct arena *arena = exchange->arena;
    struct findings unheeded = {.arena = arena};
    struct location shape = location_blank(LOCATION_FROM_PIDF);
    const char *pidf = NULL;
    pair_list civic = {0};
    struct error error;

    if (!input_number(exchange, "lat", -90, 90, &shape.centre.lat) ||
        !input_number(exchange, "lon", -180, 180, &shape.centre.lon) ||
        !input_number(exchange, "radius_m", 0, 1e6, &shape.dimensions[RADIUS]) ||
        !input_text(exchange, "pidf", OPTIONAL, PIDF_LIMIT, &pidf))
        return false;
    if (!civic_from_json(&civic, arena, json_object_get(exchange->input, "civic"), &error))
        return respond_problem(exchange, 422, "%s", error.text);
    shape.shape = isnan(shape.dimensions[RADIUS]) ? SHAPE_POINT : SHAPE_CIRCLE;
    location_add(locations, &unheeded, shape);
    if (civic.count)
        LIST_ADD(arena, locations, location_of_address(arena, LOCATION_FROM_PIDF, civic));
    if (pidf)
        pidf_read(&unheeded, document_root(arena, span_of(pidf)), 0, locations, &(element_list){0});
    return locations->count ||
           respond_problem(exchange, 422,
                           "Give \"lat\" and \"lon\", \"civic\", or a \"pidf\" with a location.");
}

void route_enquire(struct exchange *exchange)
{
    static const char *const names[] = {"lat", "lon", "radius_m", "civic", "pidf", "service", NULL};
    location_list locations = {0};
    const char *service = NULL;

    if (!input_only(exchange, names) || !input_locations(exchange, &locations) ||
        !input_text(exchange, "service", OPTIONAL, SERVICE_LIMIT, &service))
        return;
    if (service && service_of(service) != service)
        respond_problem(exchange, 422, "\"service\" must be a URN such as urn:service:sos.fire.");
    else
        answer(exchange, &locations, service);
}

/* By its civic address if it has one, since that is what a LoST server can validate. */
void route_enquire_for_sender(struct exchange *exchange)
{
    struct store *store = exchange->api->setup.store;
    struct txn *txn = store_read_begin(store);
    struct sender_filter filter = {.id = path_id(exchange, 0)};
    sender_list found = txn && filter.id ? store_find_senders(txn, filter, 1) : (sender_list){0};
    struct sender sender = found.count ? sender_copy(exchange->arena, found.items) : sender_blank();
    struct findings unheeded = {.arena = exchange->arena};
    location_list locations = {0};
    struct location site;

    if (sender.civic.count)
        location_add(&locations, &unheeded,
                     location_of_address(exchange->arena, LOCATION_FROM_REGISTRY, sender.civic));
    else if (sender_site(exchange->arena, &sender, &site) && location_has_position(&site))
        location_add(&locations, &unheeded, site);

    if (!txn || !store_read_end(store, txn))
        respond_unavailable(exchange);
    else if (found.count == 0)
        respond_problem(exchange, 404, "There is no such sender.");
    else if (locations.count == 0)
        respond_problem(exchange, 409, "The sender has neither a civic address nor a position.");
    else
        answer(exchange, &locations, NULL);
}
