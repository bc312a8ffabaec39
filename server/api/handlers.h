/* The handlers of routes.c, under the file that holds each. */
#pragma once

#include "api/exchange.h"

/* assets.c */
void asset_get(struct exchange *exchange);

/* health.c */
void health_alive(struct exchange *exchange);
void health_ready(struct exchange *exchange);

/* session.c */
void session_create(struct exchange *exchange);
void session_get(struct exchange *exchange);
void session_delete(struct exchange *exchange);

/* calls.c */
void calls_list(struct exchange *exchange);
void calls_get(struct exchange *exchange);
void calls_get_raw(struct exchange *exchange);
void calls_get_resource(struct exchange *exchange);

/* incidents.c */
void incidents_list(struct exchange *exchange);
void incidents_get(struct exchange *exchange);

/* streams.c */
void events_get(struct exchange *exchange);
