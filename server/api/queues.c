/* /queues: what incidents are sorted into. */
#include <string.h>

#include "api/handlers.h"
#include "api/input.h"
#include "base/clock.h"
#include "base/json.h"
#include "base/text.h"
#include "store/audit.h"
#include "store/queues.h"

enum { NAME_LIMIT = 40, DESCRIPTION_LIMIT = 500, MOST_MOVED = 1000 };

static json_t *queue_json(const struct queue *queue)
{
    return json_pack("{s:s, s:s?}", "name", queue->name, "description", queue->description);
}

static bool queue_from_path(struct exchange *exchange, struct queue *queue)
{
    return store_find_queue(exchange->txn, exchange->variables[0], queue) ||
           respond_problem(exchange, 404, "There is no such queue.");
}

static void save(struct exchange *exchange, struct queue *queue)
{
    bool is_new = !queue->id;

    queue->description = NULL;
    if (!input_text(exchange, "description", OPTIONAL, DESCRIPTION_LIMIT, &queue->description))
        return;
    store_save_queue(exchange->txn, queue);
    store_audit(exchange->txn, exchange->credential.user.name,
                is_new ? "queue.create" : "queue.change", queue->name, queue->description);
    respond_json(exchange, is_new ? 201 : 200, queue_json(queue));
}

void queues_list(struct exchange *exchange)
{
    struct page page;

    if (!page_read(exchange, &page))
        return;

    queue_list queues = store_list_queues(exchange->txn, page.cursor[0], page.limit + 1);
    for (size_t i = 0; i < queues.count && page_has_room(&page); i++)
        page_add(exchange, &page, queue_json(&queues.items[i]), queues.items[i].id, 0);
    respond_page(exchange, &page);
}

void queues_create(struct exchange *exchange)
{
    struct queue queue = {0};

    if (!input_text(exchange, "name", REQUIRED, NAME_LIMIT, &queue.name))
        return;
    if (!text_is_readable(span_of(queue.name)) || strpbrk(queue.name, "/\t\r\n") ||
        *queue.name == '.')
        respond_problem(exchange, 422,
                        "\"name\" must be one line, with no slash and no dot in front.");
    else if (store_find_queue(exchange->txn, queue.name, &queue))
        respond_problem(exchange, 409, "There is already a queue %s.", queue.name);
    else
        save(exchange, &queue);
}

void queues_change(struct exchange *exchange)
{
    struct queue queue;

    if (!queue_from_path(exchange, &queue) ||
        !input_only(exchange, (const char *const[]){"description", NULL}))
        return;
    if (json_object_size(exchange->input))
        save(exchange, &queue);
    else
        respond_json(exchange, 200, queue_json(&queue));
}

static void move_to_default(struct exchange *exchange, struct incident *incident)
{
    struct change change = {.arena = txn_arena(exchange->txn),
                            .now = clock_now(),
                            .actor = exchange->credential.user.name};

    change_note(&change, "queue", "Moved to the queue " DEFAULT_QUEUE ", since %s was deleted.",
                incident->queue);
    incident->queue = DEFAULT_QUEUE;
    store_save_incident(exchange->txn, incident, &change);
}

void queues_delete(struct exchange *exchange)
{
    struct queue queue;

    if (!queue_from_path(exchange, &queue))
        return;
    if (text_equal(queue.name, DEFAULT_QUEUE)) {
        respond_problem(exchange, 409, "The default queue cannot be deleted.");
        return;
    }

    struct incident_filter open = {.open = true, .queue = queue.name};
    incident_list incidents = store_find_incidents(exchange->txn, &open, MOST_MOVED + 1);
    if (incidents.count > MOST_MOVED) {
        respond_problem(exchange, 409, "The queue has over %d open incidents.", MOST_MOVED);
        return;
    }
    for (size_t i = 0; i < incidents.count; i++)
        move_to_default(exchange, &incidents.items[i]);
    store_remove_queue(exchange->txn, queue.id);
    store_audit(exchange->txn, exchange->credential.user.name, "queue.delete", queue.name, NULL);
    respond_empty(exchange);
}
