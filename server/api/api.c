/* Starts and stops the parts of the HTTP server. */
#include "api/api.h"

#include <unistd.h>

#include "api/assets.h"
#include "api/context.h"
#include "api/following.h"
#include "api/http.h"
#include "api/presence.h"
#include "api/streams.h"
#include "api/tls.h"
#include "api/upkeep.h"
#include "base/clock.h"
#include "base/limiter.h"
#include "base/log.h"
#include "base/workers.h"

const struct psapd_option http_options[] = {
    {.name = "listen",
     .type = PSAPD_ENDPOINTS,
     .fallback = "127.0.0.1:8080",
     .help = "Where the API and the console are served."},
    {.name = "tls_cert",
     .type = PSAPD_PATH,
     .help = "A PEM certificate chain. With it, HTTPS is served instead of HTTP."},
    {.name = "tls_key", .type = PSAPD_PATH, .help = "The certificate's PEM key."},
    {.name = "session_lifetime",
     .type = PSAPD_DURATION,
     .fallback = "24h",
     .minimum = SECOND,
     .maximum = 30 * DAY,
     .help = "How long a sign-in to the console lasts."},
    {.name = "claim_timeout",
     .type = PSAPD_DURATION,
     .fallback = "60s",
     .minimum = 5 * SECOND,
     .help =
         "How long a call taker's console may be away before their incidents return to the queue."},
    {.name = "event_history",
     .type = PSAPD_INTEGER,
     .fallback = "100000",
     .minimum = 1,
     .help = "How many events are kept for streams that resume."},
    {.name = "console_dir",
     .type = PSAPD_PATH,
     .fallback = CONSOLE_DIR,
     .help = "The folder of the console's files."},
    {0},
};

static bool read_files(struct api *api, struct error *error)
{
    const struct options *http = api->setup.http;

    if (option_items(http, "listen")->count == 0) {
        error_set(error, "must name an address, or no one could see the calls");
        return option_blame(http, "listen", error);
    }
    api->has_tls = option_text(http, "tls_cert") || option_text(http, "tls_key");
    if (api->has_tls && !tls_load(http, error))
        return false;
    api->assets = assets_load(api->arena, span_of(option_text(http, "console_dir")).data, error);
    return api->assets || option_unusable(http, "console_dir", error);
}

struct api *api_new(const struct options *http, const struct options *map, struct error *error)
{
    struct arena *arena = arena_new();
    struct api *api = arena ? arena_alloc(arena, sizeof *api) : NULL;

    if (!api) {
        arena_free(arena);
        error_no_memory(error);
        return NULL;
    }
    api->arena = arena;
    visits_init(&api->visits);
    api->setup.http = http;
    if (read_files(api, error) && map_load(&api->map, arena, map, error))
        return api;
    api_free(api);
    return NULL;
}

bool api_start(struct api *api, struct api_setup setup, struct error *error)
{
    const string_list *endpoints = option_items(setup.http, "listen");

    api->setup = setup;
    api->guesses_by_name = limiter_new(MINUTE, 5);
    api->guesses_by_address = limiter_new(2 * SECOND, 30);
    api->presence = presence_new();
    api->workers = workers_start(4, 1024);
    api->password_workers = workers_start(1, 32);
    api->chore_workers = workers_start(2, 8);
    crowd_init(&api->crowd);
    api->streams = streams_start(api);
    api->upkeep = upkeep_start(api);
    if (!api->guesses_by_name || !api->guesses_by_address || !api->presence || !api->workers ||
        !api->password_workers || !api->chore_workers || !api->streams || !api->upkeep)
        return error_set(error, "cannot start the HTTP server's threads");
    if (store_is_shared(setup.store) && !(api->following = following_start(api)))
        return error_no_memory(error);

    for (size_t i = 0; i < endpoints->count; i++) {
        if (!http_listen(api, endpoints->items[i], error))
            return false;
    }
    return true;
}

void api_reload(struct api *api)
{
    struct error error;

    if (api->has_tls && !tls_load(api->setup.http, &error))
        log_error("%s. The old certificate stays.", error.text);
}

static void wait_for_answers(const struct api *api)
{
    int64_t deadline = clock_monotonic() + 2 * SECOND;

    while (api->answers_owed && clock_monotonic() < deadline)
        usleep(2000);
}

/* libmicrohttpd must not be stopped while a worker or the streams hold a connection suspended. */
void api_free(struct api *api)
{
    if (!api)
        return;
    visits_end(&api->visits, api->setup.loop);
    workers_stop(api->chore_workers);
    workers_stop(api->password_workers);
    workers_stop(api->workers);
    streams_stop(api->streams);
    wait_for_answers(api);
    http_stop(api);

    following_free(api->following);
    upkeep_free(api->upkeep);
    streams_free(api->streams);
    tls_release();
    workers_free(api->chore_workers);
    workers_free(api->password_workers);
    workers_free(api->workers);
    limiter_free(api->guesses_by_address);
    limiter_free(api->guesses_by_name);
    presence_free(api->presence);
    map_release(&api->map);
    arena_free(api->arena);
}
