#include "transport-http/listener.h"

#include <stdlib.h>
#include <unistd.h>

#include "transport-http/deadline.h"
#include "transport-http/exchange.h"

enum { CLOSING = 64 }; /* connections that have been cut off, and are not yet gone */

static void turn(void *context)
{
    struct listener *listener = context;
    MHD_UNSIGNED_LONG_LONG pause;

    MHD_run(listener->daemon);
    if (MHD_get_timeout(listener->daemon, &pause) == MHD_YES)
        listener->http->host->timer_start(listener->timer, (int64_t)pause);
}

static void on_ready(void *context, int readiness)
{
    (void)readiness;
    turn(context);
}

/* Each connection gets the newest certificate. What a client's own is worth, identity-tls says. */
static void on_connection(void *context, struct MHD_Connection *connection, void **state,
                          enum MHD_ConnectionNotificationCode event)
{
    struct listener *listener = context;

    if (event == MHD_CONNECTION_NOTIFY_CLOSED) {
        deadline_end(listener->http, *state);
        return;
    }
    deadline_begin(listener, connection, state);
    if (!listener->is_secure)
        return;

    gnutls_session_t session =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_GNUTLS_SESSION)->tls_session;
    gnutls_credentials_set(session, GNUTLS_CRD_CERTIFICATE, listener->http->credentials->gnutls);
    gnutls_certificate_server_set_request(session, GNUTLS_CERT_REQUEST);
}

/* libmicrohttpd will not start without a source of certificates, but on_connection() replaces it.
 */
static int offer_no_certificate(void)
{
    return -1;
}

static struct MHD_Daemon *start_daemon(struct listener *listener, int socket)
{
    const struct psapd_host *host = listener->http->host;
    int64_t timeout = host->option_number(listener->http->self, "request_timeout");
    const struct MHD_OptionItem tls_options[] = {
        {MHD_OPTION_HTTPS_CERT_CALLBACK, 0, (void *)offer_no_certificate},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, (void *)"NORMAL:-VERS-ALL:+VERS-TLS1.3:+VERS-TLS1.2"},
        {MHD_OPTION_END, 0, NULL},
    };
    unsigned flags =
        MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME | (listener->is_secure ? MHD_USE_TLS : 0);

    /* clang-format off */
    return MHD_start_daemon(flags, 0, NULL, NULL, exchange_advance, listener,
        MHD_OPTION_LISTEN_SOCKET, socket,
        MHD_OPTION_NOTIFY_COMPLETED, exchange_end, listener,
        MHD_OPTION_NOTIFY_CONNECTION, on_connection, listener,
        MHD_OPTION_CONNECTION_LIMIT, (unsigned)host->option_number(listener->http->self, "max_connections") + CLOSING,
        MHD_OPTION_PER_IP_CONNECTION_LIMIT, (unsigned)host->option_number(listener->http->self, "address_connections"),
        MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)((timeout + 999) / 1000),
        MHD_OPTION_ARRAY, &tls_options[listener->is_secure ? 0 : COUNT_OF(tls_options) - 1],
        MHD_OPTION_END);
    /* clang-format on */
}

bool listener_open(struct http *http, const char *endpoint, bool is_secure)
{
    const struct psapd_host *host = http->host;
    struct listener *listener = malloc(sizeof *listener);

    if (!listener)
        return host->fail(http->self, "out of memory");
    *listener = (struct listener){.http = http, .is_secure = is_secure};
    TAILQ_INIT(&listener->running);
    SLIST_INSERT_HEAD(&http->listeners, listener, link);

    int socket = host->listen(http->self, PSAPD_STREAM, is_secure ? "https" : "http", endpoint);
    if (socket < 0)
        return false;
    listener->daemon = start_daemon(listener, socket);
    if (!listener->daemon)
        return host->fail(http->self, "cannot serve on %s", endpoint);
    listener->timer = host->timer_new(http->self, turn, listener);
    listener->watch = host->watch_new(
        http->self, MHD_get_daemon_info(listener->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd,
        on_ready, listener);
    if (!listener->timer || !listener->watch)
        return host->fail(http->self, "out of memory");
    host->watch_set(listener->watch, PSAPD_READABLE);
    return true;
}

void listeners_quiesce(struct http *http)
{
    struct listener *listener;

    SLIST_FOREACH (listener, &http->listeners, link) {
        int socket = MHD_quiesce_daemon(listener->daemon);

        if (socket >= 0)
            close(socket);
    }
}

void listeners_close(struct http *http)
{
    for (struct listener *listener; (listener = SLIST_FIRST(&http->listeners)); free(listener)) {
        SLIST_REMOVE_HEAD(&http->listeners, link);
        http->host->watch_free(listener->watch);
        http->host->timer_free(listener->timer);
        if (listener->daemon)
            MHD_stop_daemon(listener->daemon);
    }
}
