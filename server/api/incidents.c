/* /incidents: the queue, and each incident as it stands. */
#include "store/incidents.h"
#include "api/handlers.h"
#include "api/input.h"
#include "base/text.h"

void incidents_list(struct exchange *exchange)
{
    static const char *const states[] = {"open", "waiting", "claimed", "closed", NULL};
    const char *state = NULL;
    struct page page;

    if (!page_read(exchange, &page) || !query_choice(exchange, "state", states, &state))
        return;

    struct incident_filter filter = {
        .open = state && !text_equal(state, "closed"),
        .state = text_equal(state, "open") ? NULL : state,
        .after_id = page.cursor[0],
        .after_priority = page.cursor[1],
    };
    incident_list found = store_find_incidents(exchange->txn, &filter, page.limit + 1);
    for (size_t i = 0; i < found.count && page_has_room(&page); i++) {
        const struct incident *incident = &found.items[i];

        page_add(exchange, &page, incident_json(incident), incident->id,
                 filter.open ? incident->priority.level : 0);
    }
    respond_page(exchange, &page);
}

void incidents_get(struct exchange *exchange)
{
    struct incident incident;

    if (store_get_incident(exchange->txn, path_id(exchange, 0), &incident))
        respond_json(exchange, 200, incident_json(&incident));
    else
        respond_problem(exchange, 404, "There is no such incident.");
}
