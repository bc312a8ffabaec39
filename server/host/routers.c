#include "host/routers.h"

#include <math.h>

#include "base/clock.h"
#include "base/text.h"
#include "formats/civic.h"
#include "host/handles.h"
#include "host/library.h"
#include "host/services.h"

enum { MOST_URIS = 8, TEXT_LIMIT = 500 };

/* The plugin's side of a question, which may outlast the asker's patience. */
struct inquiry {
    struct arena *arena;
    struct route_question *question; /* NULL once it has had its answer */
    struct psapd_place place;
    struct timer *deadline;
    int64_t began;
};

bool host_has_router(const struct host *host)
{
    for (size_t i = 0; i < host->plugins.count; i++) {
        if (host->plugins.items[i]->router.route)
            return true;
    }
    return false;
}

static struct psapd_place place_of(struct arena *arena, const struct route_question *question)
{
    const struct location *location = question->location;
    pair_list civic = civic_in_order(arena, &location->civic);
    LIST_OF(struct psapd_civic_field) fields = {0};
    LIST_OF(struct psapd_position) outline = {0};

    for (size_t i = 0; location->shape == SHAPE_CIVIC && i < civic.count; i++) {
        struct psapd_civic_field field = {civic.items[i].name,
                                          arena_copy(arena, span_of(civic.items[i].value))};

        LIST_ADD(arena, &fields, field);
    }
    for (size_t i = 0; i < location->outline.count; i++) {
        struct position corner = location->outline.items[i];

        LIST_ADD(arena, &outline, ((struct psapd_position){corner.lat, corner.lon}));
    }
    return (struct psapd_place){
        .size = sizeof(struct psapd_place),
        .service = arena_copy(arena, span_of(question->service)),
        .civic = fields.items,
        .civic_count = fields.count,
        .centre = {location->centre.lat, location->centre.lon},
        .uncertainty = fmax(location->uncertainty, 0),
        .outline = outline.items,
        .outline_count = outline.count,
        .is_circle = location->dimensions[RADIUS] > 0,
        .wants_validation = question->wants_validation && fields.count,
    };
}

static void deliver(struct inquiry *inquiry, struct route_answer answer)
{
    struct route_question *question = inquiry->question;

    inquiry->question = NULL;
    timer_free(inquiry->deadline);
    plugin_count_use(question->plugin, inquiry->began, answer.failed);
    question->answer = answer;
    question->done(question->context);
}

static void give_up(void *context)
{
    deliver(context, (struct route_answer){.failed = true, .detail = "It did not answer in time."});
}

void plugin_route(struct route_question *question)
{
    struct plugin *plugin = question->plugin;
    struct arena *arena = arena_new();
    struct inquiry *inquiry = arena ? arena_alloc(arena, sizeof *inquiry) : NULL;

    if (inquiry)
        *inquiry = (struct inquiry){arena, question, place_of(arena, question), NULL,
                                    clock_microseconds()};
    if (inquiry && !arena_failed(arena))
        inquiry->deadline = timer_new(plugin->host->loop, give_up, inquiry);
    if (inquiry && inquiry->deadline) {
        timer_start(inquiry->deadline, question->timeout);
        plugin->router.route(&services, handle_of(plugin), &inquiry->place, inquiry);
        return;
    }
    arena_free(arena);
    question->answer = (struct route_answer){.failed = true, .detail = "Memory is short."};
    question->done(question->context);
}

static const char *keep(struct arena *arena, const char *text)
{
    return text_shorten(arena, text_keep_line(arena, span_of(text)), TEXT_LIMIT);
}

static struct route_answer read_route(struct arena *arena, const struct psapd_route *theirs)
{
    struct psapd_route route;

    table_copy(&route, sizeof route, theirs, theirs->size);

    struct route_answer answer = {
        .name = keep(arena, route.name),
        .detail = keep(arena, route.detail),
        .failed = route.failed,
        .valid = keep(arena, route.valid),
        .invalid = keep(arena, route.invalid),
        .unchecked = keep(arena, route.unchecked),
    };
    for (size_t i = 0; i < route.uri_count && i < MOST_URIS; i++) {
        const char *uri = keep(arena, route.uris[i]);

        if (uri)
            LIST_ADD(arena, &answer.uris, uri);
    }
    return answer;
}

void service_routed(psapd_plugin *self, void *token, const struct psapd_route *theirs)
{
    struct inquiry *inquiry = token;

    (void)self;
    if (inquiry->question)
        deliver(inquiry, read_route(inquiry->question->arena, theirs));
    arena_free(inquiry->arena);
}
