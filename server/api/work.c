/* POST /incidents/{id}/...: what call takers do. Each runs on the writer, so a claim has one
 * winner. */
#include "api/work.h"

#include <math.h>

#include "api/filters.h"
#include "api/handlers.h"
#include "api/input.h"
#include "base/clock.h"
#include "incident/actions.h"
#include "store/queues.h"
#include "store/splits.h"

enum { NOTE_LIMIT = 10000, REASON_LIMIT = 500, MOST_SPLIT_OFF = 1000 };

static struct change change_by_user(const struct exchange *exchange)
{
    const struct user *user = &exchange->credential.user;

    return (struct change){
        .arena = txn_arena(exchange->txn),
        .now = clock_now(),
        .actor = user->name,
        .by_supervisor = user->role >= ROLE_SUPERVISOR,
    };
}

bool work_begin(struct exchange *exchange, struct work *work)
{
    int64_t revision = -1;

    *work = (struct work){.exchange = exchange, .change = change_by_user(exchange)};
    if (!incident_from_path(exchange, &work->incident) ||
        !input_integer(exchange, "news_call_id", OPTIONAL, 1, INT64_MAX,
                       &work->change.seen_call_id) ||
        !input_integer(exchange, "revision", OPTIONAL, 0, INT32_MAX, &revision))
        return false;
    work->change.unseen_revision = revision + 1;
    return true;
}

void work_finish(struct work *work, const char *refusal)
{
    if (refusal) {
        respond_problem(work->exchange, 409, "%s", refusal);
        return;
    }
    if (work->change.steps.count)
        store_save_incident(work->exchange->txn, &work->incident, &work->change);
    respond_json_text(work->exchange, incident_text(work->exchange->arena, &work->incident));
}

static void perform(struct exchange *exchange,
                    const char *(*action)(struct incident *, struct change *))
{
    struct work work;

    if (work_begin(exchange, &work))
        work_finish(&work, action(&work.incident, &work.change));
}

void work_claim(struct exchange *exchange)
{
    perform(exchange, incident_claim);
}

void work_take_over(struct exchange *exchange)
{
    perform(exchange, incident_take_over);
}

void work_release(struct exchange *exchange)
{
    perform(exchange, incident_release);
}

void work_reopen(struct exchange *exchange)
{
    perform(exchange, incident_reopen);
}

void work_unshelve(struct exchange *exchange)
{
    perform(exchange, incident_unshelve);
}

static bool input_queue(struct exchange *exchange, enum need need, const char **name)
{
    struct queue queue;

    if (!input_text(exchange, "queue", need, REASON_LIMIT, name))
        return false;
    if (!*name)
        return true;
    if (!store_find_queue(exchange->txn, *name, &queue))
        return respond_problem(exchange, 422, "\"queue\" names no queue.");
    *name = queue.name;
    return true;
}

void work_set_queue(struct exchange *exchange)
{
    const char *queue = NULL;
    struct work work;

    if (work_begin(exchange, &work) && input_queue(exchange, REQUIRED, &queue))
        work_finish(&work, incident_set_queue(&work.incident, &work.change, queue));
}

void work_take_next(struct exchange *exchange)
{
    struct incident_filter waiting = {
        .open = true, .state = "waiting", .unshelved = true, .live = true};

    if (!input_queue(exchange, OPTIONAL, &waiting.queue))
        return;

    incident_list first = store_find_incidents(exchange->txn, &waiting, 1);

    waiting.live = false;
    if (first.count == 0)
        first = store_find_incidents(exchange->txn, &waiting, 1);
    if (first.count == 0) {
        respond_empty(exchange);
        return;
    }

    struct work work = {exchange, first.items[0], change_by_user(exchange)};
    work_finish(&work, incident_claim(&work.incident, &work.change));
}

void work_add_note(struct exchange *exchange)
{
    const char *text = NULL;
    struct work work;

    if (work_begin(exchange, &work) && input_text(exchange, "text", REQUIRED, NOTE_LIMIT, &text))
        work_finish(&work, incident_add_note(&work.incident, &work.change, text));
}

void work_set_priority(struct exchange *exchange)
{
    const char *reason = NULL;
    int64_t level = 0;
    struct work work;

    if (!work_begin(exchange, &work) ||
        !input_integer(exchange, "priority", REQUIRED, PRIORITY_HIGHEST, PRIORITY_LOWEST, &level))
        return;

    enum need need = level > work.incident.priority.level ? REQUIRED : OPTIONAL;
    if (input_text(exchange, "reason", need, REASON_LIMIT, &reason))
        work_finish(&work, incident_set_priority(&work.incident, &work.change, (int)level, reason));
}

static bool input_location(struct exchange *exchange, struct location *location)
{
    struct position *centre = &location->centre;

    if (!input_number(exchange, "lat", -90, 90, &centre->lat) ||
        !input_number(exchange, "lon", -180, 180, &centre->lon) ||
        !input_number(exchange, "radius_m", 0, 1e6, &location->dimensions[RADIUS]) ||
        !input_text(exchange, "address", OPTIONAL, REASON_LIMIT, &location->address))
        return false;

    bool has_radius = !isnan(location->dimensions[RADIUS]);
    bool has_position = !isnan(centre->lat) && !isnan(centre->lon);
    bool has_only_address =
        location->address && isnan(centre->lat) && isnan(centre->lon) && !has_radius;
    location->shape = !has_position ? SHAPE_CIVIC : has_radius ? SHAPE_CIRCLE : SHAPE_POINT;
    return has_position || has_only_address ||
           respond_problem(exchange, 422,
                           "Give both \"lat\" and \"lon\", or an \"address\" alone.");
}

void work_correct_location(struct exchange *exchange)
{
    struct location location = location_blank(LOCATION_FROM_CALL_TAKER);
    struct findings unheeded = {.arena = txn_arena(exchange->txn)};
    location_list drawn = {0};
    struct work work;

    if (!work_begin(exchange, &work) || !input_location(exchange, &location))
        return;
    location.provided_by = work.change.actor;
    location.time = work.change.now;
    location_add(&drawn, &unheeded, location);
    work_finish(&work, incident_correct_place(&work.incident, &work.change,
                                              place_of(unheeded.arena, drawn.items)));
}

void work_close(struct exchange *exchange)
{
    const char *outcome = NULL;
    struct work work;

    if (work_begin(exchange, &work) &&
        input_choice(exchange, "outcome", REQUIRED, incident_outcomes, &outcome))
        work_finish(&work, incident_close(&work.incident, &work.change, outcome));
}

void work_shelve(struct exchange *exchange)
{
    const char *reason = NULL;
    int64_t seconds = 0;
    struct work work;

    if (work_begin(exchange, &work) &&
        input_integer(exchange, "duration_s", REQUIRED, 1, DAY / SECOND, &seconds) &&
        input_text(exchange, "reason", REQUIRED, REASON_LIMIT, &reason))
        work_finish(&work, incident_shelve(&work.incident, &work.change, seconds * SECOND, reason));
}

void work_merge(struct exchange *exchange)
{
    int64_t into = 0;
    struct work work;

    if (!work_begin(exchange, &work) ||
        !input_integer(exchange, "into", REQUIRED, 1, INT64_MAX, &into))
        return;

    struct incident other = work.incident;
    if (!store_get_incident(exchange->txn, into, &work.incident)) {
        respond_problem(exchange, 422, "\"into\" names no incident.");
        return;
    }

    const char *refusal = incident_check_merge(&work.incident, &other, &work.change);
    if (!refusal) {
        store_merge_incidents(exchange->txn, &work.incident, &other, &work.change);
        store_save_incident(exchange->txn, &work.incident, &work.change);
    }
    work_finish(&work, refusal);
}

static bool input_call_ids(struct exchange *exchange, id_list *ids)
{
    const json_t *array = json_object_get(exchange->input, "call_ids");
    bool is_sound = json_array_size(array) > 0 && json_array_size(array) <= MOST_SPLIT_OFF;

    for (size_t i = 0; is_sound && i < json_array_size(array); i++) {
        int64_t id = json_integer_value(json_array_get(array, i));

        is_sound = id > 0;
        for (size_t j = 0; j < ids->count; j++)
            is_sound &= ids->items[j] != id;
        LIST_ADD(txn_arena(exchange->txn), ids, id);
    }
    return is_sound ||
           respond_problem(exchange, 422, "\"call_ids\" must list 1 to %d different calls.",
                           MOST_SPLIT_OFF);
}

void work_split(struct exchange *exchange)
{
    id_list call_ids = {0};
    struct work work;

    if (!work_begin(exchange, &work) || !input_call_ids(exchange, &call_ids))
        return;

    struct incident from = work.incident;
    const char *refusal = incident_check_open_to(&from, &work.change);
    if (!refusal)
        refusal =
            store_split_incident(exchange->txn, &from, &call_ids, &work.change, &work.incident);
    work_finish(&work, refusal);
}
