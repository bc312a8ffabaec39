#include "transport-http/deadline.h"

#include <stdlib.h>

#include "common/descriptors.h"

#define NEVER ((int64_t)365 * 24 * 3600 * 1000)

struct deadline {
    struct listener *listener;
    int socket;
    psapd_timer *timer;
    bool runs;
    bool is_over;
    TAILQ_ENTRY(deadline) link;
};

static void lift(struct deadline *deadline)
{
    if (deadline->runs)
        TAILQ_REMOVE(&deadline->listener->running, deadline, link);
    deadline->runs = false;
}

static void count_out(struct deadline *deadline)
{
    lift(deadline);
    deadline->listener->connection_count -= !deadline->is_over;
    deadline->is_over = true;
}

static void cut_off(void *context)
{
    struct deadline *deadline = context;

    shutdown(deadline->socket, SHUT_RDWR);
    count_out(deadline);
}

void deadline_begin(struct listener *listener, struct MHD_Connection *connection, void **state)
{
    const struct http *http = listener->http;
    size_t wanted = (size_t)http->host->option_number(http->self, "max_connections");
    struct deadline *deadline = calloc(1, sizeof *deadline);

    if (!deadline)
        return;
    deadline->listener = listener;
    deadline->socket =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    deadline->timer = http->host->timer_new(http->self, cut_off, deadline);
    *state = deadline;
    deadline_set(http, connection, true);
    if (++listener->connection_count > connections_allowed(wanted, 16)) {
        http->host->report_shedding(http->self);
        cut_off(TAILQ_FIRST(&listener->running));
    }
}

void deadline_end(const struct http *http, void *state)
{
    struct deadline *deadline = state;

    if (!deadline)
        return;
    count_out(deadline);
    http->host->timer_free(deadline->timer);
    free(deadline);
}

void deadline_set(const struct http *http, struct MHD_Connection *connection, bool runs)
{
    struct deadline *deadline =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;

    if (!deadline || deadline->is_over)
        return;
    lift(deadline);
    deadline->runs = runs;
    if (runs)
        TAILQ_INSERT_TAIL(&deadline->listener->running, deadline, link);
    if (deadline->timer)
        http->host->timer_start(deadline->timer,
                                runs ? http->host->option_number(http->self, "request_timeout")
                                     : NEVER);
}
