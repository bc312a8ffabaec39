/* /retention: how long closed incidents are kept. */
#include "store/retention.h"

#include <inttypes.h>

#include "api/handlers.h"
#include "api/input.h"
#include "base/json.h"
#include "store/audit.h"

enum { MOST_DAYS = 36500 };

void retention_get(struct exchange *exchange)
{
    respond_json(exchange, 200,
                 json_pack("{s:o}", "days", json_id(store_retention_days(exchange->txn))));
}

void retention_put(struct exchange *exchange)
{
    bool is_off = json_is_null(json_object_get(exchange->input, "days"));
    int64_t days = 0;

    if (!is_off && !input_integer(exchange, "days", REQUIRED, 1, MOST_DAYS, &days))
        return;
    store_set_retention_days(exchange->txn, days);
    store_audit(exchange->txn, exchange->credential.user.name, "retention.change", NULL,
                is_off ? "off" : arena_format(exchange->arena, "%" PRId64 " days", days));
    retention_get(exchange);
}
