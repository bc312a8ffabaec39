/*
 * The HTTP server: the API, the event stream and the console.
 *
 * One thread of libmicrohttpd's moves bytes and never waits. Handlers run on workers, and those
 * that hash passwords on workers of their own, so that guessing cannot slow the call takers down.
 */
#pragma once

#include "base/loop.h"
#include "base/options.h"
#include "intake/intake.h"
#include "outbox/courier.h"

extern const struct psapd_option http_options[];
extern const struct psapd_option map_options[];

/* What must outlive the API. */
struct api_setup {
    struct loop *loop;
    struct store *store;
    struct host *host; /* for the event loop alone */
    const struct intake *intake;
    struct courier *courier;
    struct routing *routing;
    const struct options *http;
    const char *domain;
};

struct api;

/* Reads the files that the options name, and opens no socket. */
struct api *api_new(const struct options *http, const struct options *map, struct error *error);

bool api_start(struct api *api, struct api_setup setup, struct error *error);

/* Reads the certificate again. If that fails, it is logged and the old one stays. */
void api_reload(struct api *api);

/* Answers the requests that have begun, and ends the event streams. */
void api_free(struct api *api);
