#include "psapd/server.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/file.h>
#include <unistd.h>

#include "api/api.h"
#include "api/first_admin.h"
#include "base/clock.h"
#include "base/file.h"
#include "base/log.h"
#include "psapd/settings.h"

/* How long senders and checks may take to finish, once we are asked to stop. */
#define GRACE (5 * SECOND)

struct server {
    struct arena *arena;
    struct settings settings;
    struct host host;
    int folder_lock;
    struct store *store;
    struct intake *intake;
    struct api *api;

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
    server->api = api_new(&server->settings.http, &server->settings.map, error);
    return server->api != NULL;
}

/* SQLite would let two servers share the file, but neither would see the other's events. */
static bool lock_folder(struct server *server, const char *folder, struct error *error)
{
    server->folder_lock = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (server->folder_lock >= 0 && flock(server->folder_lock, LOCK_EX | LOCK_NB) == 0)
        return true;
    if (errno == EWOULDBLOCK)
        return error_set(error, "another psapd is using the data folder %s", folder);
    return error_set(error, "cannot use the data folder %s: %m", folder);
}

static void drain(void *context)
{
    struct server *server = context;
    bool overdue = clock_monotonic() >= server->grace_ends;
    bool transports_done = host_drain(&server->host);
    bool intake_done = intake_drain(server->intake, overdue);

    if (intake_done && (transports_done || overdue))
        loop_stop(server->host.loop);
    else
        timer_start(server->drain, 5);
}

static void begin_stopping(void *context)
{
    struct server *server = context;

    if (server->grace_ends)
        return;
    log_info("stopping");
    server->grace_ends = clock_monotonic() + GRACE;
    drain(server);
}

static bool watch_signals(struct server *server, struct error *error)
{
    struct loop *loop = server->host.loop;

    server->on_terminate = timer_on_signal(loop, SIGTERM, begin_stopping, server);
    server->on_interrupt = timer_on_signal(loop, SIGINT, begin_stopping, server);
    server->drain = timer_new(loop, drain, server);
    return (server->on_terminate && server->on_interrupt && server->drain) ||
           error_no_memory(error);
}

static bool start(struct server *server, struct error *error)
{
    const struct settings *settings = &server->settings;
    const char *folder = option_text(&settings->server, "data_dir");

    if (!watch_signals(server, error) || !folder_make_private(folder, error) ||
        !lock_folder(server, folder, error))
        return false;
    server->store = store_open(folder, error);
    if (!server->store)
        return false;
    server->intake = intake_new(&server->host, server->store, &settings->intake);
    if (!server->intake)
        return error_set(error, "cannot read the registered senders, or out of memory");

    struct api_setup setup = {
        .loop = server->host.loop,
        .store = server->store,
        .intake = server->intake,
        .http = &settings->http,
        .domain = server->host.domain,
    };

    /* The admin comes last, so that its password is not shown by a start that then fails. */
    if (!host_start(&server->host, error) || !api_start(server->api, setup, error) ||
        !first_admin_ensure(server->store, folder, error))
        return false;
    intake_open(server->intake);
    return true;
}

static void release(struct server *server)
{
    api_free(server->api);
    host_release(&server->host);
    intake_free(server->intake);
    store_close(server->store);
    if (server->folder_lock >= 0)
        close(server->folder_lock);
    timer_free(server->drain);
    timer_free(server->on_interrupt);
    timer_free(server->on_terminate);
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
