/* /outbox: the notices that have not been delivered yet. */
#include "store/outbox.h"

#include <inttypes.h>

#include "api/context.h"
#include "api/handlers.h"
#include "api/input.h"
#include "base/json.h"
#include "base/text.h"
#include "store/audit.h"

static json_t *notice_json(const struct notice *notice)
{
    int64_t due = notice->due > notice->created ? notice->due : notice->created;
    const struct member members[] = {
        {"id", json_id(notice->id)},
        {"recipient", json_text(notice->recipient)},
        {"incident_id", json_id(notice->incident_id)},
        {"event", json_text(notice->event)},
        {"created", json_time(notice->created)},
        {"attempts", json_integer(notice->attempts)},
        {"failure", json_text(notice->failure)},
        {"next_attempt", json_time(notice->due ? due : 0)},
    };
    return JSON_OBJECT_OF(members);
}

static bool notice_from_path(struct exchange *exchange, struct notice *notice)
{
    notice_list found = store_list_notices(exchange->txn, path_id(exchange, 0), 1);

    if (found.count == 0 || found.items[0].id != path_id(exchange, 0)) {
        respond_problem(exchange, 404, "There is no such notice. It may have been delivered.");
        return false;
    }
    *notice = found.items[0];
    return true;
}

static void conclude(struct exchange *exchange, const char *action, const struct notice *notice)
{
    store_audit(exchange->txn, exchange->credential.user.name, action, notice->recipient,
                arena_format(exchange->arena, "%s of incident %" PRId64, notice->event,
                             notice->incident_id));
    courier_look_soon(exchange->api->setup.courier);
    respond_empty(exchange);
}

void outbox_list(struct exchange *exchange)
{
    struct page page;

    if (!page_read(exchange, &page))
        return;

    notice_list notices = store_list_notices(exchange->txn, page.cursor[0] + 1, page.limit + 1);
    for (size_t i = 0; i < notices.count && page_has_room(&page); i++)
        page_add(exchange, &page, notice_json(&notices.items[i]), notices.items[i].id, 0);
    respond_page(exchange, &page);
}

void outbox_retry(struct exchange *exchange)
{
    struct notice notice;

    if (!notice_from_path(exchange, &notice))
        return;
    store_hasten_notice(exchange->txn, notice.id);
    conclude(exchange, "outbox.retry", &notice);
}

void outbox_delete(struct exchange *exchange)
{
    struct notice notice;

    if (!notice_from_path(exchange, &notice))
        return;
    if (text_equal(notice.recipient, TRANSFER_RECIPIENT)) {
        respond_problem(exchange, 409, "Cancel the transfer of incident %" PRId64 " instead.",
                        notice.incident_id);
        return;
    }
    store_remove_notice(exchange->txn, &notice);
    conclude(exchange, "outbox.delete", &notice);
}
