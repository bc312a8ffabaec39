/* GET /incidents: the queue, the history, and each incident as it stands. */
#include "api/filters.h"
#include "api/handlers.h"
#include "api/input.h"
#include "store/timeline.h"

static void respond_incidents(struct exchange *exchange, struct page *page, incident_list found,
                              bool by_priority)
{
    for (size_t i = 0; i < found.count && page_has_room(page); i++) {
        const struct incident *incident = &found.items[i];

        page_add_text(exchange, page, incident_text(exchange->arena, incident), incident->id,
                      by_priority ? incident->priority.level : 0);
    }
    respond_page(exchange, page);
}

void incidents_list(struct exchange *exchange)
{
    struct incident_filter filter;
    struct page page;

    if (!page_read(exchange, &page) || !incident_filter_read(exchange, &filter))
        return;
    filter.after_id = page.cursor[0];
    filter.after_priority = page.cursor[1];
    respond_incidents(exchange, &page, store_find_incidents(exchange->txn, &filter, page.limit + 1),
                      filter.open);
}

void incidents_get(struct exchange *exchange)
{
    struct incident incident;

    if (incident_from_path(exchange, &incident))
        respond_json_text(exchange, incident_text(exchange->arena, &incident));
}

/* Only the most urgent, so there is never a next page. */
void incidents_get_related(struct exchange *exchange)
{
    struct incident incident;
    struct page page;

    if (incident_from_path(exchange, &incident) && page_read(exchange, &page))
        respond_incidents(exchange, &page, store_find_related(exchange->txn, &incident, page.limit),
                          false);
}

static json_t *entry_json(const struct timeline_entry *entry)
{
    const struct member members[] = {
        {"id", json_id(entry->id)},
        {"at", json_time(entry->at)},
        {"actor", json_text(entry->actor)},
        {"kind", json_text(entry->step.kind)},
        {"text", json_text(entry->step.text)},
        {"call_id", json_id(entry->step.call_id)},
        {"moved_from", json_id(entry->moved_from)},
    };

    return JSON_OBJECT_OF(members);
}

void incidents_get_timeline(struct exchange *exchange)
{
    struct incident incident;
    struct page page;

    if (!incident_from_path(exchange, &incident) || !page_read(exchange, &page))
        return;

    timeline entries =
        store_read_timeline(exchange->txn, incident.id, page.cursor[0], page.limit + 1);
    for (size_t i = 0; i < entries.count && page_has_room(&page); i++)
        page_add(exchange, &page, entry_json(&entries.items[i]), entries.items[i].id, 0);
    respond_page(exchange, &page);
}
