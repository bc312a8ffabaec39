#include "transport-http/deadline.h"

#define NEVER ((int64_t)365 * 24 * 3600 * 1000)

static void cut_off(void *connection)
{
    shutdown(MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd,
             SHUT_RDWR);
}

void deadline_begin(const struct http *http, struct MHD_Connection *connection, void **state)
{
    *state = http->host->timer_new(http->self, cut_off, connection);
    deadline_set(http, connection, true);
}

void deadline_end(const struct http *http, void *state)
{
    http->host->timer_free(state);
}

void deadline_set(const struct http *http, struct MHD_Connection *connection, bool runs)
{
    psapd_timer *timer =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;

    if (timer)
        http->host->timer_start(
            timer, runs ? http->host->option_number(http->self, "request_timeout") : NEVER);
}
