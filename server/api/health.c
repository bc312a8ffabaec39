/* /healthz and /readyz, for a supervisor process or a load balancer. */
#include "api/handlers.h"

void health_alive(struct exchange *exchange)
{
    respond_json(exchange, 200, json_pack("{s:s}", "status", "alive"));
}

void health_ready(struct exchange *exchange)
{
    if (intake_is_ready(exchange->api->setup.intake))
        respond_json(exchange, 200, json_pack("{s:s}", "status", "ready"));
    else
        respond_problem(exchange, 503, "Calls cannot be stored just now.");
}
