/*
 * One HTTP request and its response, free of libmicrohttpd. It lives in its own arena, and belongs
 * to one thread at a time. The helpers here answer with an RFC 9457 problem when they return false.
 */
#pragma once

#include "api/context.h"
#include "base/buffer.h"
#include "base/net.h"
#include "base/pair.h"
#include "store/users.h"

enum { ROUTE_VARIABLES = 3 };

struct exchange {
    struct api *api;
    struct arena *arena;

    /* The request. Every text is valid UTF-8. */
    const char *method;
    const char *path;
    pair_list headers;
    pair_list query;
    struct buffer body;
    struct endpoint peer;

    /* What dispatching adds. */
    const struct route *route;
    const char *variables[ROUTE_VARIABLES]; /* the segments that stand for {} in the route */
    json_t *input;                          /* the body: always an object */
    struct credential credential;
    struct secret_hash secret_hash;
    struct txn *txn;

    /* The response. */
    int status; /* 0 until there is one */
    const char *content_type;
    struct span content;
    const char *file; /* whose bytes are sent instead, or NULL */
    pair_list response_headers;
    int64_t stream_after; /* for an event stream: the id to go on from */
    bool is_stream;
};

const char *exchange_header(const struct exchange *exchange, const char *name);
void exchange_add_header(struct exchange *exchange, const char *name, const char *value);

/* `content` must last as long as the exchange. */
void respond(struct exchange *exchange, int status, const char *content_type, struct span content);
void respond_json(struct exchange *exchange, int status, json_t *value);
void respond_json_text(struct exchange *exchange, const char *json); /* with 200 */
void respond_empty(struct exchange *exchange);

/* Replaces any response so far, and returns false. */
bool respond_problem(struct exchange *exchange, int status, const char *format, ...) PRINTF_LIKE(3);
bool respond_unavailable(struct exchange *exchange);

/* Bytes from a sender, as a file that no browser will show or run. */
void respond_download(struct exchange *exchange, const char *file_name, struct span content);
