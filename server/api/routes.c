#include "api/routes.h"

#include "api/handlers.h"
#include "base/text.h"

#define V1 "/api/v1"

/* clang-format off */
static const struct route routes[] = {
    {"GET",    "/",                                ROLE_NONE,       AT_ONCE, asset_get},
    {"GET",    "/assets/{file}",                   ROLE_NONE,       AT_ONCE, asset_get},
    {"GET",    "/healthz",                         ROLE_NONE,       AT_ONCE, health_alive},
    {"GET",    "/readyz",                          ROLE_NONE,       AT_ONCE, health_ready},
    {"GET",    "/metrics",                         ROLE_CALL_TAKER, VISITS,  metrics_get},
    {"GET",    V1 "/openapi.json",                 ROLE_NONE,       AT_ONCE, openapi_get},
    {"POST",   V1 "/session",                      ROLE_NONE,       HASHES,  session_create},
    {"GET",    V1 "/session",                      ROLE_CALL_TAKER, READS,   session_get},
    {"DELETE", V1 "/session",                      ROLE_CALL_TAKER, WRITES,  session_delete},
    {"GET",    V1 "/events",                       ROLE_CALL_TAKER, READS,   events_get},
    {"GET",    V1 "/calls",                        ROLE_CALL_TAKER, READS,   calls_list},
    {"GET",    V1 "/calls/{id}",                   ROLE_CALL_TAKER, READS,   calls_get},
    {"GET",    V1 "/calls/{id}/raw",               ROLE_CALL_TAKER, READS,   calls_get_raw},
    {"GET",    V1 "/calls/{id}/resources/{n}",     ROLE_CALL_TAKER, READS,   calls_get_resource},
    {"POST",   V1 "/calls/{id}/fetches/{n}/retry", ROLE_CALL_TAKER, WRITES,  fetches_retry},
    {"GET",    V1 "/incidents",                    ROLE_CALL_TAKER, READS,   incidents_list},
    {"POST",   V1 "/incidents/next",               ROLE_CALL_TAKER, WRITES,  work_take_next},
    {"GET",    V1 "/incidents/{id}",               ROLE_CALL_TAKER, READS,   incidents_get},
    {"GET",    V1 "/incidents/{id}/timeline",      ROLE_CALL_TAKER, READS,   incidents_get_timeline},
    {"GET",    V1 "/incidents/{id}/related",       ROLE_CALL_TAKER, READS,   incidents_get_related},
    {"POST",   V1 "/incidents/{id}/claim",         ROLE_CALL_TAKER, WRITES,  work_claim},
    {"POST",   V1 "/incidents/{id}/release",       ROLE_CALL_TAKER, WRITES,  work_release},
    {"POST",   V1 "/incidents/{id}/notes",         ROLE_CALL_TAKER, WRITES,  work_add_note},
    {"POST",   V1 "/incidents/{id}/priority",      ROLE_CALL_TAKER, WRITES,  work_set_priority},
    {"POST",   V1 "/incidents/{id}/queue",         ROLE_CALL_TAKER, WRITES,  work_set_queue},
    {"POST",   V1 "/incidents/{id}/location",      ROLE_CALL_TAKER, WRITES,  work_correct_location},
    {"POST",   V1 "/incidents/{id}/close",         ROLE_CALL_TAKER, WRITES,  work_close},
    {"POST",   V1 "/incidents/{id}/reopen",        ROLE_CALL_TAKER, WRITES,  work_reopen},
    {"POST",   V1 "/incidents/{id}/merge",         ROLE_CALL_TAKER, WRITES,  work_merge},
    {"POST",   V1 "/incidents/{id}/split",         ROLE_CALL_TAKER, WRITES,  work_split},
    {"POST",   V1 "/incidents/{id}/unshelve",      ROLE_CALL_TAKER, WRITES,  work_unshelve},
    {"POST",   V1 "/incidents/{id}/transfer",      ROLE_CALL_TAKER, WRITES,  transfers_begin},
    {"DELETE", V1 "/incidents/{id}/transfer",      ROLE_CALL_TAKER, WRITES,  transfers_cancel},
    {"POST",   V1 "/incidents/{id}/forward",       ROLE_CALL_TAKER, WRITES,  transfers_forward},
    {"POST",   V1 "/incidents/{id}/messages",      ROLE_CALL_TAKER, WRITES,  transfers_send_message},
    {"POST",   V1 "/incidents/{id}/shelve",        ROLE_SUPERVISOR, WRITES,  work_shelve},
    {"POST",   V1 "/incidents/{id}/take-over",     ROLE_SUPERVISOR, WRITES,  work_take_over},
    {"GET",    V1 "/map",                          ROLE_CALL_TAKER, READS,   map_get},
    {"GET",    V1 "/map/layers/{id}",              ROLE_CALL_TAKER, READS,   map_get_layer},
    {"GET",    V1 "/map/tiles/{z}/{x}/{y}",        ROLE_CALL_TAKER, READS,   map_get_tile},
    {"GET",    V1 "/statistics",                   ROLE_SUPERVISOR, READS,   statistics_get},
    {"GET",    V1 "/calls.csv",                    ROLE_SUPERVISOR, READS,   exports_calls},
    {"GET",    V1 "/incidents.csv",                ROLE_SUPERVISOR, READS,   exports_incidents},
    {"GET",    V1 "/users",                        ROLE_ADMIN,      READS,   users_list},
    {"POST",   V1 "/users",                        ROLE_ADMIN,      HASHES,  users_create},
    {"GET",    V1 "/users/{user}",                 ROLE_ADMIN,      READS,   users_get},
    {"PATCH",  V1 "/users/{user}",                 ROLE_ADMIN,      HASHES,  users_change},
    {"DELETE", V1 "/users/{user}",                 ROLE_ADMIN,      WRITES,  users_delete},
    {"GET",    V1 "/tokens",                       ROLE_ADMIN,      READS,   tokens_list},
    {"POST",   V1 "/tokens",                       ROLE_ADMIN,      WRITES,  tokens_create},
    {"PATCH",  V1 "/tokens/{id}",                  ROLE_ADMIN,      WRITES,  tokens_change},
    {"DELETE", V1 "/tokens/{id}",                  ROLE_ADMIN,      WRITES,  tokens_delete},
    {"GET",    V1 "/senders",                      ROLE_ADMIN,      READS,   senders_list},
    {"POST",   V1 "/senders",                      ROLE_ADMIN,      HASHES,  senders_put},
    {"POST",   V1 "/senders/import",               ROLE_ADMIN,      UPLOADS, senders_import},
    {"GET",    V1 "/senders/{id}",                 ROLE_ADMIN,      READS,   senders_get},
    {"PATCH",  V1 "/senders/{id}",                 ROLE_ADMIN,      HASHES,  senders_put},
    {"DELETE", V1 "/senders/{id}",                 ROLE_ADMIN,      HASHES,  senders_delete},
    {"POST",   V1 "/senders/{id}/route",           ROLE_ADMIN,      TOILS,   route_enquire_for_sender},
    {"POST",   V1 "/route",                        ROLE_ADMIN,      TOILS,   route_enquire},
    {"GET",    V1 "/centres",                      ROLE_CALL_TAKER, READS,   centres_list},
    {"POST",   V1 "/centres",                      ROLE_ADMIN,      WRITES,  centres_create},
    {"PATCH",  V1 "/centres/{id}",                 ROLE_ADMIN,      WRITES,  centres_change},
    {"DELETE", V1 "/centres/{id}",                 ROLE_ADMIN,      WRITES,  centres_delete},
    {"GET",    V1 "/queues",                       ROLE_CALL_TAKER, READS,   queues_list},
    {"POST",   V1 "/queues",                       ROLE_ADMIN,      WRITES,  queues_create},
    {"PATCH",  V1 "/queues/{name}",                ROLE_ADMIN,      WRITES,  queues_change},
    {"DELETE", V1 "/queues/{name}",                ROLE_ADMIN,      WRITES,  queues_delete},
    {"GET",    V1 "/plugins",                      ROLE_ADMIN,      VISITS,  plugins_list},
    {"GET",    V1 "/plugins/{name}",               ROLE_ADMIN,      VISITS,  plugins_get},
    {"PATCH",  V1 "/plugins/{name}",               ROLE_ADMIN,      HASHES,  plugins_change},
    {"POST",   V1 "/plugins/{name}/dry-run",       ROLE_ADMIN,      TOILS,   dry_run_make},
    {"GET",    V1 "/outbox",                       ROLE_SUPERVISOR, READS,   outbox_list},
    {"POST",   V1 "/outbox/{id}/retry",            ROLE_SUPERVISOR, WRITES,  outbox_retry},
    {"DELETE", V1 "/outbox/{id}",                  ROLE_ADMIN,      WRITES,  outbox_delete},
    {"GET",    V1 "/audit",                        ROLE_ADMIN,      READS,   audit_list},
    {"GET",    V1 "/audit/verify",                 ROLE_ADMIN,      TOILS,   audit_verify},
    {"GET",    V1 "/retention",                    ROLE_ADMIN,      READS,   retention_get},
    {"PUT",    V1 "/retention",                    ROLE_ADMIN,      WRITES,  retention_put},
    {"GET",    V1 "/backups",                      ROLE_ADMIN,      READS,   backups_get_list},
    {"POST",   V1 "/backups",                      ROLE_ADMIN,      TOILS,   backups_create},
    {"GET",    V1 "/backups/{name}",               ROLE_ADMIN,      VISITS,  backups_download},
    {"DELETE", V1 "/backups/{name}",               ROLE_ADMIN,      TOILS,   backups_delete},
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
