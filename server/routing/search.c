#include "routing/search.h"

#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "base/text.h"
#include "formats/civic.h"
#include "host/placing.h"

#define SERVICE_PREFIX "urn:service:"
#define ANY_EMERGENCY SERVICE_PREFIX "sos"

enum { MOST_PLACES = 4, MOST_SERVICES = 4, SERVICE_LIMIT = 200 };

const char *service_of(const char *target)
{
    struct span name = span_of(target);

    if (!span_take_prefix(&name, SERVICE_PREFIX) || name.size == 0 || name.size > SERVICE_LIMIT)
        return ANY_EMERGENCY;
    for (const char *c = name.data; *c; c++) {
        if (!ascii_is_letter(*c) && !ascii_is_digit(*c) && *c != '.' && *c != '-')
            return ANY_EMERGENCY;
    }
    return target;
}

/* A test call takes the way of a real one. Whatever is called, the last resort is sos. */
static string_list services_for(struct arena *arena, const char *target)
{
    struct span name = span_skip(span_of(service_of(target)), strlen(SERVICE_PREFIX));
    string_list services = {0};

    span_take_prefix(&name, "test.");
    while (name.size && !span_is(name, "sos") && services.count < MOST_SERVICES) {
        struct buffer urn = {0};
        const char *dot = memrchr(name.data, '.', name.size);

        buffer_add_text(&urn, SERVICE_PREFIX);
        for (size_t i = 0; i < name.size; i++)
            buffer_add_byte(&urn, ascii_lower(name.data[i]));
        LIST_ADD(arena, &services, buffer_move(&urn, arena).data);
        name = span_between(name.data, dot ? dot : name.data);
    }
    LIST_ADD(arena, &services, ANY_EMERGENCY);
    return services;
}

/* In metres. For an address it is a rough size of the smallest thing that it names. */
static double vagueness(const struct location *location)
{
    if (location->source == LOCATION_FROM_CALL_TAKER)
        return -1;
    if (location->doubtful || location_is_default(location))
        return INFINITY;
    if (location_has_position(location))
        return fmax(location->uncertainty, 0);
    if (civic_finds_a_door(&location->civic))
        return 30;
    return pair_find(&location->civic, "A3", 0) ? 10e3 : 200e3;
}

void search_begin(struct route_search *search, const location_list *locations, const char *target)
{
    search->services = services_for(search->arena, target);
    for (size_t i = 0; i < locations->count; i++) {
        const struct location *location = &locations->items[i];
        size_t at = search->places.count;

        if (location_has_position(location) ||
            civic_in_order(search->arena, &location->civic).count)
            LIST_ADD(search->arena, &search->places, location);
        if (search->places.count == at)
            continue;
        for (; at && vagueness(search->places.items[at - 1]) > vagueness(location); at--)
            search->places.items[at] = search->places.items[at - 1];
        search->places.items[at] = location;
    }
    if (search->places.count > MOST_PLACES)
        search->places.count = MOST_PLACES;
}

static bool may_ask(const struct route_search *search, const struct plugin *plugin)
{
    for (size_t i = 0; i < search->failed.count; i++) {
        if (search->failed.items[i] == plugin->name)
            return false;
    }
    return plugin->router.route && search->service < search->services.count;
}

/* A vaguer location counts only if the one before it had no route at all. */
static struct plugin *next_to_ask(struct route_search *search)
{
    const struct host *host = search->host;

    while (search->place < search->places.count) {
        for (; search->plugin < host->plugins.count; search->plugin++, search->service = 0) {
            if (may_ask(search, host->plugins.items[search->plugin]))
                return host->plugins.items[search->plugin];
        }
        search->plugin = 0;
        search->place = search->routes.count ? search->places.count : search->place + 1;
    }
    return NULL;
}

static void add_route(struct route_search *search, struct route route)
{
    for (size_t i = 0; i < search->routes.count; i++) {
        if (text_equal(search->routes.items[i].uri, route.uri))
            return;
    }
    if (host_reaches(search->host, route.uri))
        LIST_ADD(search->arena, &search->routes, route);
}

static void go_on(struct route_search *search);

static void take_answer(void *context)
{
    struct route_search *search = context;
    const struct route_question *question = &search->question;
    const struct route_answer *answer = &question->answer;
    struct search_step step = {question->plugin->name, question->service, question->location,
                               *answer};

    LIST_ADD(search->arena, &search->steps, step);
    if (answer->failed)
        LIST_ADD(search->arena, &search->failed, step.plugin);
    for (size_t i = 0; i < answer->uris.count; i++)
        add_route(search, (struct route){answer->uris.items[i], i ? NULL : answer->name});
    go_on(search);
}

static void go_on(struct route_search *search)
{
    int64_t left = search->deadline - clock_monotonic();
    bool is_wanted =
        search->routes.count == search->known && left > 0 && !search->host->is_stopping;
    struct plugin *plugin = is_wanted ? next_to_ask(search) : NULL;

    if (!plugin) {
        search->done(search->context);
        return;
    }
    search->question = (struct route_question){
        .arena = search->arena,
        .plugin = plugin,
        .service = search->services.items[search->service++],
        .location = search->places.items[search->place],
        .wants_validation = search->wants_validation,
        .timeout = left < search->timeout ? left : search->timeout,
        .done = take_answer,
        .context = search,
    };
    plugin_route(&search->question);
}

void search_more(struct route_search *search, int64_t deadline, void (*done)(void *context),
                 void *context)
{
    search->deadline = deadline;
    search->known = search->routes.count;
    search->done = done;
    search->context = context;
    go_on(search);
}

static json_t *words_json(const char *words)
{
    struct span rest = span_of(words);
    json_t *array = json_array();

    for (struct span word; (word = span_take_word(&rest)).size;)
        array = json_append(array, json_stringn(word.data, word.size));
    return array;
}

static json_t *validation_json(const struct route_answer *answer)
{
    if (!answer->valid && !answer->invalid && !answer->unchecked)
        return json_null();
    return json_pack("{s:o, s:o, s:o}", "valid", words_json(answer->valid), "invalid",
                     words_json(answer->invalid), "unchecked", words_json(answer->unchecked));
}

static const char *place_text(struct arena *arena, const struct location *location)
{
    if (!location_has_position(location))
        return span_of(location->address).data;
    return arena_format(arena, "%s at %.5f, %.5f", shape_name(location->shape),
                        location->centre.lat, location->centre.lon);
}

json_t *search_steps_json(const struct route_search *search)
{
    json_t *steps = json_array();

    for (size_t i = 0; i < search->steps.count; i++) {
        const struct search_step *step = &search->steps.items[i];
        const struct member members[] = {
            {"plugin", json_text(step->plugin)},
            {"service", json_text(step->service)},
            {"location", json_text(place_text(search->arena, step->location))},
            {"uris", json_strings(&step->answer.uris)},
            {"detail", json_text(step->answer.detail)},
            {"failed", json_boolean(step->answer.failed)},
            {"validation", validation_json(&step->answer)},
        };

        steps = json_append(steps, JSON_OBJECT_OF(members));
    }
    return steps;
}
