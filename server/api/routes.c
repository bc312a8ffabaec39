#include "api/routes.h"

#include "api/handlers.h"
#include "base/text.h"

#define V1 "/api/v1"

/* clang-format off */
static const struct route routes[] = {
    {"GET",    "/",                                    ROLE_NONE,       AT_ONCE, asset_get},
    {"GET",    "/assets/{file}",                       ROLE_NONE,       AT_ONCE, asset_get},
    {"GET",    "/healthz",                             ROLE_NONE,       AT_ONCE, health_alive},
    {"GET",    "/readyz",                              ROLE_NONE,       AT_ONCE, health_ready},

    {"POST",   V1 "/session",                          ROLE_NONE,       HASHES,  session_create},
    {"GET",    V1 "/session",                          ROLE_CALL_TAKER, READS,   session_get},
    {"DELETE", V1 "/session",                          ROLE_CALL_TAKER, WRITES,  session_delete},

    {"GET",    V1 "/events",                           ROLE_CALL_TAKER, READS,   events_get},

    {"GET",    V1 "/calls",                            ROLE_CALL_TAKER, READS,   calls_list},
    {"GET",    V1 "/calls/{id}",                       ROLE_CALL_TAKER, READS,   calls_get},
    {"GET",    V1 "/calls/{id}/raw",                   ROLE_CALL_TAKER, READS,   calls_get_raw},
    {"GET",    V1 "/calls/{id}/resources/{number}",    ROLE_CALL_TAKER, READS,   calls_get_resource},

    {"GET",    V1 "/incidents",                        ROLE_CALL_TAKER, READS,   incidents_list},
    {"GET",    V1 "/incidents/{id}",                   ROLE_CALL_TAKER, READS,   incidents_get},
};
/* clang-format on */

static bool matches(const struct route *route, const char *path, struct span *variables)
{
    struct span pattern = span_of(route->path);
    struct span rest = span_of(path);

    while (pattern.size) {
        struct span expected = span_take_until(&pattern, '/');
        struct span actual = span_take_until(&rest, '/');

        if (span_starts_with(expected, "{") && actual.size)
            *variables++ = actual;
        else if (!span_equal(expected, actual))
            return false;
    }
    return rest.size == 0;
}

bool route_find(struct exchange *exchange)
{
    const char *method = text_equal(exchange->method, "HEAD") ? "GET" : exchange->method;
    struct buffer allowed = {0};

    for (const struct route *route = routes; route < routes + COUNT_OF(routes); route++) {
        struct span variables[ROUTE_VARIABLES] = {0};

        if (!matches(route, exchange->path, variables))
            continue;
        if (!text_equal(route->method, method)) {
            buffer_join(&allowed, ", ", route->method);
            continue;
        }
        exchange->route = route;
        for (size_t i = 0; i < ROUTE_VARIABLES; i++)
            exchange->variables[i] = text_keep(exchange->arena, variables[i]);
        buffer_release(&allowed);
        return true;
    }

    const char *methods = buffer_move(&allowed, exchange->arena).data;
    if (!*methods)
        return respond_problem(exchange, 404, "There is nothing at this path.");
    respond_problem(exchange, 405, "This path takes %s.", methods);
    exchange_add_header(exchange, "Allow", methods);
    return false;
}
