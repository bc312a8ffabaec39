#include "psapd/server.h"

#include <signal.h>
#include <unistd.h>

#include "api/api.h"
#include "api/first_admin.h"
#include "base/clock.h"
#include "base/file.h"
#include "base/log.h"
#include "host/live.h"
#include "host/notifiers.h"
#include "psapd/settings.h"
#include "psapd/supervision.h"
#include "store/audit.h"
#include "store/moving.h"
#include "store/settings.h"

/* How long senders and checks may take to finish, once we are asked to stop. */
#define GRACE (5 * SECOND)

struct server {
    struct arena *arena;
    struct settings settings;
    struct host host;
    int folder_lock;
    struct store *store;
    struct intake *intake;
    struct routing routing;
    struct courier *courier;
    struct api *api;
    struct supervision *supervision;
    struct timer *on_hangup;

    struct timer *on_terminate;
    struct timer *on_interrupt;
    struct timer *drain;
    int64_t grace_ends;
};

static bool configure(struct server *server, const char *config_path, struct error *error)
{
    *server = (struct server){.arena = arena_new(), .host.loop = loop_new(), .folder_lock = -1};
    if (!server->arena || !server->host.loop)
        return error_no_memory(error);
    if (!settings_read(&server->settings, server->arena, config_path, &server->host, error))
        return false;
    server->host.domain = span_of(option_text(&server->settings.server, "domain")).data;
    server->routing.host = &server->host;
    server->routing.role = (enum server_role)option_number(&server->settings.server, "role");
    if (!routing_configure(&server->routing, server->arena, &server->settings.routing, error))
        return false;
    server->api = api_new(&server->settings.http, &server->settings.map, error);
    return server->api != NULL;
}

static void drain(void *context)
{
    struct server *server = context;
    bool overdue = clock_monotonic() >= server->grace_ends;

    server->host.is_stopping = overdue;

    bool transports_done = host_drain(&server->host);
    bool intake_done = intake_drain(server->intake, overdue) && server->routing.enquiries == 0;
    bool courier_done = courier_drain(server->courier);
    if (courier_done && intake_done && (transports_done || overdue)) {
        server->host.is_stopping = true;
        loop_stop(server->host.loop);
        return;
    }
    timer_start(server->drain, 5);
}

static void begin_stopping(void *context)
{
    struct server *server = context;

    if (server->grace_ends)
        return;
    log_info("stopping");
    supervision_report("STOPPING=1");
    server->grace_ends = clock_monotonic() + GRACE;
    drain(server);
}

static void reload(void *context)
{
    struct server *server = context;

    host_reload(&server->host);
    api_reload(server->api);
    log_info("certificates and other files were read again");
}

static bool watch_signals(struct server *server, struct error *error)
{
    struct loop *loop = server->host.loop;

    server->on_terminate = timer_on_signal(loop, SIGTERM, begin_stopping, server);
    server->on_interrupt = timer_on_signal(loop, SIGINT, begin_stopping, server);
    server->on_hangup = timer_on_signal(loop, SIGHUP, reload, server);
    server->drain = timer_new(loop, drain, server);
    return (server->on_terminate && server->on_interrupt && server->on_hangup && server->drain) ||
           error_no_memory(error);
}

struct override_reading {
    struct server *server;
    pair_list *overrides; /* beside the plugins */
};

static void prepare_store(struct txn *txn, void *context)
{
    const struct override_reading *reading = context;
    const struct host *host = &reading->server->host;

    store_begin_audit_chain(txn);
    for (size_t i = 0; i < host->plugins.count; i++)
        reading->overrides[i] =
            store_read_settings(txn, reading->server->arena, host->plugins.items[i]->name);
}

static bool open_store(struct server *server, const char *folder, struct error *error)
{
    struct store_place place = {folder, option_text(&server->settings.server, "database")};
    struct override_reading reading = {
        server, arena_alloc(server->arena, server->host.plugins.count * sizeof(pair_list))};

    /* SQLite would let two servers share the file, but neither would see the other's events. */
    if (!folder_make_private(folder, error) ||
        (server->folder_lock = folder_lock(folder, error)) < 0)
        return false;
    if (place.uri && store_has_own_file(server->arena, folder))
        return error_set(error,
                         "%s holds a SQLite database, but \"database\" names another. Run "
                         "\"psapctl move-database\", or take psapd.db out of the folder",
                         folder);
    server->store = store_open(place, host_notifiers(&server->host, server->arena), error);
    if (!server->store)
        return false;
    if (!reading.overrides || !store_write(server->store, prepare_store, &reading))
        return error_set(error, "cannot write to the database");
    host_follow_overrides(&server->host, reading.overrides);
    return true;
}

static bool start(struct server *server, struct error *error)
{
    const struct settings *settings = &server->settings;
    const char *folder = option_text(&settings->server, "data_dir");

    if (!watch_signals(server, error) || !open_store(server, folder, error))
        return false;
    server->intake = intake_new(&server->routing, server->store, &settings->intake);
    if (server->intake)
        server->courier = courier_start((struct courier_setup){
            .routing = &server->routing,
            .store = server->store,
            .registry = intake_registry(server->intake),
            .alarm_after = option_number(&settings->server, "outbox_alarm"),
        });
    if (!server->courier)
        return error_set(error, "cannot read the registered senders, or out of memory");

    struct api_setup setup = {
        .loop = server->host.loop,
        .store = server->store,
        .host = &server->host,
        .intake = server->intake,
        .courier = server->courier,
        .routing = &server->routing,
        .http = &settings->http,
        .domain = server->host.domain,
    };

    /* The admin comes last, so that its password is not shown by a start that then fails. */
    if (!host_start(&server->host, true, error) || !api_start(server->api, setup, error) ||
        !first_admin_ensure(server->store, folder, error))
        return false;
    intake_open(server->intake);
    server->supervision = supervision_start(server->host.loop);
    return true;
}

/* A second signal must not find their handlers gone, and turn a clean end into a kill. */
static void stop_watching_signals(struct server *server)
{
    sigset_t signals;

    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGHUP);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    timer_free(server->on_hangup);
    timer_free(server->on_interrupt);
    timer_free(server->on_terminate);
}

static void release(struct server *server)
{
    server->host.is_stopping = true;
    api_free(server->api);
    host_release(&server->host);
    intake_free(server->intake);
    courier_free(server->courier);
    store_close(server->store);
    if (server->folder_lock >= 0)
        close(server->folder_lock);
    supervision_free(server->supervision);
    timer_free(server->drain);
    stop_watching_signals(server);
    loop_free(server->host.loop);
    arena_free(server->arena);
}

bool server_check(const char *config_path, struct error *error)
{
    struct server server;
    bool sound = configure(&server, config_path, error);

    release(&server);
    return sound;
}

bool server_run(const char *config_path, struct error *error)
{
    struct server server;
    bool started = configure(&server, config_path, error) && start(&server, error);

    if (started) {
        log_info("psapd " PACKAGE_VERSION " is ready");
        loop_run(server.host.loop);
    }
    release(&server);
    return started;
}
