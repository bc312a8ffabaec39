#include "api/exchange.h"

#include <microhttpd.h>

#include "base/text.h"

const char *exchange_header(const struct exchange *exchange, const char *name)
{
    return pair_find(&exchange->headers, name, 0);
}

void exchange_add_header(struct exchange *exchange, const char *name, const char *value)
{
    LIST_ADD(exchange->arena, &exchange->response_headers, ((struct pair){name, value}));
}

void respond(struct exchange *exchange, int status, const char *content_type, struct span content)
{
    exchange->status = status;
    exchange->content_type = content_type;
    exchange->content = content;
}

void respond_json(struct exchange *exchange, int status, json_t *value)
{
    respond(exchange, status, "application/json", json_finish(exchange->arena, value));
}

void respond_json_text(struct exchange *exchange, const char *json)
{
    respond(exchange, 200, "application/json", span_of(json));
}

void respond_empty(struct exchange *exchange)
{
    respond(exchange, 204, NULL, span_of(""));
}

bool respond_problem(struct exchange *exchange, int status, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    const char *detail = arena_vformat(exchange->arena, format, arguments);
    va_end(arguments);

    respond_json(exchange, status,
                 json_pack("{s:s, s:s, s:i, s:s}", "type", "about:blank", "title",
                           MHD_get_reason_phrase_for((unsigned)status), "status", status, "detail",
                           text_repair(exchange->arena, span_of(detail)).data));
    exchange->content_type = "application/problem+json";
    exchange->response_headers.count = 0;
    exchange->is_stream = false;
    exchange->file = NULL;
    if (status == 401)
        exchange_add_header(exchange, "WWW-Authenticate", "Bearer");
    return false;
}

bool respond_unavailable(struct exchange *exchange)
{
    respond_problem(exchange, 503, "The database cannot be used just now. Try again.");
    exchange_add_header(exchange, "Retry-After", "2");
    return false;
}

void respond_download(struct exchange *exchange, const char *file_name, struct span content)
{
    respond(exchange, 200, "application/octet-stream", arena_copy_bytes(exchange->arena, content));
    exchange_add_header(exchange, "Content-Disposition",
                        arena_format(exchange->arena, "attachment; filename=\"%s\"", file_name));
}
