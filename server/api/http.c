#include "api/http.h"

#include <fcntl.h>
#include <microhttpd.h>
#include <netinet/tcp.h>
#include <unistd.h>

#include "api/dispatch.h"
#include "api/door.h"
#include "api/routes.h"
#include "api/streams.h"
#include "api/tls.h"
#include "base/log.h"
#include "base/text.h"
#include "base/workers.h"

#define BODY_LIMIT MIB

/* Bodies come before the sign-in. When they add up to so much, only small ones are taken. */
#define BODIES_LIMIT (64 * MIB)
#define SMALL_BODY (8 * KIB)

enum { CLOSING = 64, IDLE_SECONDS = 30, UNACKNOWLEDGED_MILLISECONDS = 20000 };

/* An exchange on a connection, in the exchange's arena. */
struct visit {
    struct exchange exchange;
    struct MHD_Connection *connection;
    bool with_worker;
};

struct collector {
    struct arena *arena;
    pair_list *pairs;
};

static enum MHD_Result collect(void *context, enum MHD_ValueKind kind, const char *name,
                               size_t name_size, const char *value, size_t value_size)
{
    struct collector *collector = context;
    struct pair pair = {text_keep(collector->arena, (struct span){name, name_size}),
                        text_keep(collector->arena, (struct span){value, value_size})};

    (void)kind;
    LIST_ADD(collector->arena, collector->pairs, pair);
    return MHD_YES;
}

static struct visit *begin_visit(struct api *api, struct MHD_Connection *connection,
                                 const char *method, const char *path)
{
    struct arena *arena = arena_new();
    struct visit *visit = arena ? arena_alloc(arena, sizeof *visit) : NULL;

    if (!visit) {
        arena_free(arena);
        return NULL;
    }

    struct exchange *exchange = &visit->exchange;
    visit->connection = connection;
    exchange->api = api;
    exchange->arena = arena;
    exchange->method = text_repair(arena, span_of(method)).data;
    exchange->path = text_repair(arena, span_of(path)).data;
    exchange->peer = endpoint_from_socket(
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr);
    MHD_get_connection_values_n(connection, MHD_HEADER_KIND, collect,
                                &(struct collector){arena, &exchange->headers});
    MHD_get_connection_values_n(connection, MHD_GET_ARGUMENT_KIND, collect,
                                &(struct collector){arena, &exchange->query});
    return visit;
}

static int socket_of(struct MHD_Connection *connection)
{
    return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
}

static void on_connection(void *context, struct MHD_Connection *connection, void **guest,
                          enum MHD_ConnectionNotificationCode event)
{
    struct api *api = context;

    if (event == MHD_CONNECTION_NOTIFY_STARTED)
        *guest = crowd_enter(&api->crowd, socket_of(connection));
    else
        crowd_leave(&api->crowd, *guest);
}

static struct guest *guest_of(struct MHD_Connection *connection)
{
    return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
}

static void end_visit(void *context, struct MHD_Connection *connection, void **state,
                      enum MHD_RequestTerminationCode reason)
{
    struct api *api = context;
    struct visit *visit = *state;

    (void)reason;
    crowd_mark(&api->crowd, guest_of(connection), false);
    if (!visit)
        return;
    if (visit->with_worker)
        api->answers_owed--;
    json_decref(visit->exchange.input);
    api->body_bytes -= visit->exchange.body.size;
    buffer_release(&visit->exchange.body);
    arena_free(visit->exchange.arena);
    *state = NULL;
}

static void add_headers(struct MHD_Response *response, const struct exchange *exchange)
{
    static const struct pair unless_given[] = {
        {"Cache-Control", "no-store"},
        {"Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'; sandbox"},
        {"Referrer-Policy", "strict-origin"},
        {"X-Content-Type-Options", "nosniff"},
    };
    const pair_list *given = &exchange->response_headers;

    if (exchange->content_type)
        MHD_add_response_header(response, "Content-Type", exchange->content_type);
    for (size_t i = 0; i < given->count; i++)
        MHD_add_response_header(response, given->items[i].name, given->items[i].value);
    for (size_t i = 0; i < COUNT_OF(unless_given); i++) {
        if (!pair_find(given, unless_given[i].name, 0))
            MHD_add_response_header(response, unless_given[i].name, unless_given[i].value);
    }
}

static struct MHD_Response *respond_from_file(const char *path)
{
    int file = open(path, O_RDONLY | O_CLOEXEC);
    off_t size = file < 0 ? -1 : lseek(file, 0, SEEK_END);
    struct MHD_Response *response =
        size < 0 ? NULL : MHD_create_response_from_fd64((uint64_t)size, file);

    if (!response && file >= 0)
        close(file);
    return response;
}

/* Closing the connection is all that is left when memory has run out. */
static enum MHD_Result send_response(struct visit *visit)
{
    const struct exchange *exchange = &visit->exchange;
    struct MHD_Response *response;

    if (arena_failed(exchange->arena))
        return MHD_NO;
    if (exchange->status >= 400)
        crowd_mark(&exchange->api->crowd, guest_of(visit->connection), false);
    if (exchange->is_stream)
        response = streams_open(exchange->api->streams, visit->connection, exchange);
    else if (exchange->file)
        response = respond_from_file(exchange->file);
    else
        response = MHD_create_response_from_buffer(
            exchange->content.size, (void *)exchange->content.data, MHD_RESPMEM_PERSISTENT);
    if (!response)
        return MHD_NO;

    add_headers(response, exchange);
    enum MHD_Result queued =
        MHD_queue_response(visit->connection, (unsigned)exchange->status, response);
    MHD_destroy_response(response);
    return queued;
}

static void work_on(void *context)
{
    struct visit *visit = context;

    dispatch(&visit->exchange);
    MHD_resume_connection(visit->connection);
}

static enum MHD_Result hand_to_worker(struct visit *visit)
{
    struct exchange *exchange = &visit->exchange;
    struct api *api = exchange->api;
    enum route_mode mode = exchange->route->mode;
    struct workers *workers = mode == TOILS                       ? api->chore_workers
                              : mode == HASHES || mode == UPLOADS ? api->password_workers
                                                                  : api->workers;

    visit->with_worker = true;
    api->answers_owed++;
    crowd_mark(&api->crowd, guest_of(visit->connection), true);
    MHD_suspend_connection(visit->connection);
    if (!workers_submit(workers, work_on, visit)) {
        respond_problem(exchange, 503, "The server is busy or stopping. Try again in a moment.");
        exchange_add_header(exchange, "Retry-After", "1");
        MHD_resume_connection(visit->connection);
    }
    return MHD_YES;
}

static bool announces_too_much(struct exchange *exchange)
{
    int64_t length = 0;

    span_to_integer(span_of(exchange_header(exchange, "Content-Length")), &length);
    return length > (int64_t)BODY_LIMIT &&
           !respond_problem(exchange, 413, "The body is over 1 MiB.");
}

static bool take_piece(struct exchange *exchange, struct span piece)
{
    struct api *api = exchange->api;

    if (exchange->body.size + piece.size >
        (api->body_bytes < BODIES_LIMIT ? BODY_LIMIT : SMALL_BODY))
        return false;
    buffer_add(&exchange->body, piece);
    api->body_bytes += exchange->body.failed ? 0 : piece.size;
    return !exchange->body.failed;
}

/* Called for the headers, for each piece of the body, at its end, and again after a worker. */
static enum MHD_Result on_request(void *context, struct MHD_Connection *connection,
                                  const char *path, const char *method, const char *version,
                                  const char *piece, size_t *piece_size, void **state)
{
    struct visit *visit = *state;

    (void)version;
    if (!visit) {
        *state = visit = begin_visit(context, connection, method, path);
        if (!visit)
            return MHD_NO;
        return announces_too_much(&visit->exchange) ? send_response(visit) : MHD_YES;
    }

    struct exchange *exchange = &visit->exchange;
    if (*piece_size) {
        bool is_taken = take_piece(exchange, (struct span){piece, *piece_size});

        *piece_size = 0;
        return is_taken ? MHD_YES : MHD_NO;
    }
    if (visit->with_worker || !route_find(exchange))
        return send_response(visit);
    if (exchange->route->mode != AT_ONCE)
        return hand_to_worker(visit);
    exchange->route->handle(exchange);
    return send_response(visit);
}

/* After start-up, libmicrohttpd reports only what clients get wrong, and anyone can be a client. */
static _Thread_local bool is_starting;

VPRINTF_LIKE(2) static void on_log(void *context, const char *format, va_list arguments)
{
    (void)context;
    if (is_starting)
        log_write(PSAPD_ERROR, "http", format, arguments);
}

static struct MHD_Daemon *start_daemon(struct api *api)
{
    bool tls = api->has_tls;
    const struct MHD_OptionItem tls_options[] = {
        {MHD_OPTION_HTTPS_CERT_CALLBACK, 0, (void *)tls_choose_certificate},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, (void *)"NORMAL:-VERS-ALL:+VERS-TLS1.3:+VERS-TLS1.2"},
        {MHD_OPTION_END, 0, NULL},
    };
    unsigned flags = MHD_USE_EPOLL_INTERNAL_THREAD | MHD_ALLOW_SUSPEND_RESUME | MHD_USE_ERROR_LOG |
                     MHD_USE_NO_LISTEN_SOCKET | (tls ? MHD_USE_TLS : 0);

    is_starting = true;
    /* clang-format off */
    struct MHD_Daemon *daemon = MHD_start_daemon(flags, 0, NULL, NULL, on_request, api,
        MHD_OPTION_EXTERNAL_LOGGER, on_log, NULL,
        MHD_OPTION_NOTIFY_COMPLETED, end_visit, api,
        MHD_OPTION_NOTIFY_CONNECTION, on_connection, api,
        MHD_OPTION_CONNECTION_LIMIT, (unsigned)(CROWD_LIMIT + CLOSING),
        MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)IDLE_SECONDS,
        MHD_OPTION_ARRAY, tls ? tls_options : &tls_options[COUNT_OF(tls_options) - 1],
        MHD_OPTION_END);
    /* clang-format on */
    is_starting = false;
    return daemon;
}

bool http_listen(struct api *api, const char *text, struct error *error)
{
    const int patience = UNACKNOWLEDGED_MILLISECONDS;
    bool tls = api->has_tls;
    struct endpoint endpoint;

    if (!api->daemon && !(api->daemon = start_daemon(api)))
        return error_set(error, "http: cannot start the server");
    endpoint_parse(span_of(text), &endpoint);
    int listener = net_listen(SOCK_STREAM, &endpoint, error);
    if (listener < 0)
        return error_prefix(error, "http: ");

    /* Connections inherit this: a console whose cable is pulled is soon known to be gone. */
    setsockopt(listener, IPPROTO_TCP, TCP_USER_TIMEOUT, &patience, sizeof patience);

    struct door *door = door_open(api->setup.loop, listener, api->daemon);
    if (!door)
        return error_no_memory(error);
    LIST_ADD(api->arena, &api->doors, door);

    log_info("http: listening on %s://%s/", tls ? "https" : "http", endpoint_format(endpoint).text);
    if (!tls && !address_is_loopback(endpoint.address))
        log_warning(
            "http: passwords and calls cross the network in the clear; set tls_cert and tls_key");
    return true;
}

void http_stop(struct api *api)
{
    while (api->doors.count)
        door_close(api->doors.items[--api->doors.count]);
    if (api->daemon)
        MHD_stop_daemon(api->daemon);
}
