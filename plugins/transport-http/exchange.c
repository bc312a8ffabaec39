#include "transport-http/exchange.h"

#include <stdlib.h>

#include "transport-http/deadline.h"
#include "transport-http/request.h"
#include "transport-http/response.h"

#define BODY_LIMIT ((size_t)1 << 20)

/* Large bodies share this much memory while they arrive. A small one always has room. */
#define SHARED_ROOM ((size_t)32 << 20)
#define SMALL_BODY ((size_t)32 << 10)

struct exchange {
    struct listener *listener;
    struct MHD_Connection *connection;
    FILE *writer; /* of `raw`, until it has */
    char *raw;
    size_t raw_size;
    size_t body_size;
    struct response response; /* its status is 0 until there is one */
};

static enum MHD_Result send_response(struct exchange *exchange)
{
    const struct response *response = &exchange->response;

    return response->content
               ? MHD_queue_response(exchange->connection, response->status, response->content)
               : MHD_NO;
}

static enum MHD_Result refuse(struct exchange *exchange, unsigned status, const char *reason)
{
    exchange->response = response_plain(status, reason);
    return send_response(exchange);
}

static enum MHD_Result begin(struct exchange *exchange, const char *path, const char *method)
{
    const struct http *http = exchange->listener->http;
    const char *length =
        MHD_lookup_connection_value(exchange->connection, MHD_HEADER_KIND, "Content-Length");

    if (strcmp(method, "POST") != 0)
        return refuse(exchange, 405, "POST a CAP alert, or a multipart body with one");
    if (length && strtoull(length, NULL, 10) > BODY_LIMIT)
        return refuse(exchange, 413, "The body is over 1 MiB");
    if (http->is_draining)
        return refuse(exchange, 503, "The server is stopping");

    exchange->writer = open_memstream(&exchange->raw, &exchange->raw_size);
    if (!exchange->writer)
        return MHD_NO;
    request_write_head(exchange->writer, exchange->connection, path);
    return MHD_YES;
}

/* No response can be sent in the middle of a body, so one that cannot be taken ends the connection.
 */
static enum MHD_Result take_piece(struct exchange *exchange, bytes piece)
{
    struct http *http = exchange->listener->http;

    exchange->body_size += piece.size;
    http->buffered += piece.size;
    if (!exchange->writer || exchange->body_size > BODY_LIMIT)
        return MHD_NO;
    if (exchange->body_size > SMALL_BODY && http->buffered > SHARED_ROOM)
        return MHD_NO;
    return fwrite(piece.data, 1, piece.size, exchange->writer) == piece.size ? MHD_YES : MHD_NO;
}

static enum MHD_Result submit(struct exchange *exchange)
{
    const struct http *http = exchange->listener->http;
    bool is_whole = fclose(exchange->writer) == 0;
    bytes raw = {exchange->raw, exchange->raw_size};
    psapd_call *call = is_whole ? request_to_call(http, raw, exchange->connection) : NULL;

    exchange->writer = NULL;
    if (!call)
        return refuse(exchange, 503, "Overloaded");
    deadline_set(http, exchange->connection, false);
    MHD_suspend_connection(exchange->connection);
    http->host->submit(http->self, call, exchange);
    return MHD_YES;
}

enum MHD_Result exchange_advance(void *context, struct MHD_Connection *connection, const char *path,
                                 const char *method, const char *version, const char *piece,
                                 size_t *piece_size, void **state)
{
    struct exchange *exchange = *state;
    bytes taken = {piece, *piece_size};

    (void)version;
    if (!exchange) {
        *state = exchange = malloc(sizeof *exchange);
        if (!exchange)
            return MHD_NO;
        *exchange = (struct exchange){.listener = context, .connection = connection};
        exchange->listener->http->unanswered++;
        return begin(exchange, path, method);
    }
    *piece_size = 0;
    if (taken.size)
        return take_piece(exchange, taken);
    return exchange->response.status ? send_response(exchange) : submit(exchange);
}

void exchange_end(void *context, struct MHD_Connection *connection, void **state,
                  enum MHD_RequestTerminationCode reason)
{
    struct listener *listener = context;
    struct exchange *exchange = *state;

    (void)connection;
    (void)reason;
    if (!exchange)
        return;
    listener->http->unanswered--;
    listener->http->buffered -= exchange->body_size;
    if (exchange->writer)
        fclose(exchange->writer);
    if (exchange->response.content)
        MHD_destroy_response(exchange->response.content);
    free(exchange->raw);
    free(exchange);
    *state = NULL;
}

void exchange_answer(const struct psapd_host *host, psapd_plugin *self, void *token,
                     const struct psapd_answer *answer)
{
    struct exchange *exchange = token;

    deadline_set(host->state(self), exchange->connection, true);
    exchange->response = response_to(answer);
    MHD_resume_connection(exchange->connection);
    host->timer_start(exchange->listener->timer, 0);
}
