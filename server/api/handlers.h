/* The handlers of routes.c, under the file that holds each. */
#pragma once

#include "api/exchange.h"

/* assets.c */
void asset_get(struct exchange *exchange);
void openapi_get(struct exchange *exchange);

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

/* fetches.c */
void fetches_retry(struct exchange *exchange);

/* incidents.c */
void incidents_list(struct exchange *exchange);
void incidents_get(struct exchange *exchange);
void incidents_get_related(struct exchange *exchange);
void incidents_get_timeline(struct exchange *exchange);

/* work.c */
void work_take_next(struct exchange *exchange);
void work_claim(struct exchange *exchange);
void work_take_over(struct exchange *exchange);
void work_release(struct exchange *exchange);
void work_add_note(struct exchange *exchange);
void work_set_priority(struct exchange *exchange);
void work_set_queue(struct exchange *exchange);
void work_correct_location(struct exchange *exchange);
void work_close(struct exchange *exchange);
void work_reopen(struct exchange *exchange);
void work_shelve(struct exchange *exchange);
void work_unshelve(struct exchange *exchange);
void work_merge(struct exchange *exchange);
void work_split(struct exchange *exchange);

/* users.c */
void users_list(struct exchange *exchange);
void users_create(struct exchange *exchange);
void users_get(struct exchange *exchange);
void users_change(struct exchange *exchange);
void users_delete(struct exchange *exchange);

/* tokens.c */
void tokens_list(struct exchange *exchange);
void tokens_create(struct exchange *exchange);
void tokens_change(struct exchange *exchange);
void tokens_delete(struct exchange *exchange);

/* senders.c */
void senders_list(struct exchange *exchange);
void senders_get(struct exchange *exchange);
void senders_put(struct exchange *exchange);
void senders_delete(struct exchange *exchange);
void senders_import(struct exchange *exchange);

/* statistics.c */
void statistics_get(struct exchange *exchange);

/* exports.c */
void exports_calls(struct exchange *exchange);
void exports_incidents(struct exchange *exchange);

/* map.c */
void map_get(struct exchange *exchange);
void map_get_layer(struct exchange *exchange);
void map_get_tile(struct exchange *exchange);

/* streams.c */
void events_get(struct exchange *exchange);

/* queues.c */
void transfers_begin(struct exchange *exchange);
void transfers_forward(struct exchange *exchange);
void transfers_cancel(struct exchange *exchange);
void transfers_send_message(struct exchange *exchange);

void centres_list(struct exchange *exchange);
void centres_create(struct exchange *exchange);
void centres_change(struct exchange *exchange);
void centres_delete(struct exchange *exchange);

void route_enquire(struct exchange *exchange);
void route_enquire_for_sender(struct exchange *exchange);

void queues_list(struct exchange *exchange);
void queues_create(struct exchange *exchange);
void queues_change(struct exchange *exchange);
void queues_delete(struct exchange *exchange);

/* plugins.c */
void plugins_list(struct exchange *exchange);
void plugins_get(struct exchange *exchange);
void plugins_change(struct exchange *exchange);

/* dry_run.c */
void dry_run_make(struct exchange *exchange);

/* outbox.c */
void outbox_list(struct exchange *exchange);
void outbox_retry(struct exchange *exchange);
void outbox_delete(struct exchange *exchange);

/* audit.c */
void audit_list(struct exchange *exchange);
void audit_verify(struct exchange *exchange);

/* retention.c */
void retention_get(struct exchange *exchange);
void retention_put(struct exchange *exchange);

/* backups.c */
void backups_get_list(struct exchange *exchange);
void backups_create(struct exchange *exchange);
void backups_download(struct exchange *exchange);
void backups_delete(struct exchange *exchange);

/* metrics.c */
void metrics_get(struct exchange *exchange);
