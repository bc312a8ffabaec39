/* /calls.csv and /incidents.csv: the history for a spreadsheet, with the filters of the lists. */
#include <math.h>

#include "api/filters.h"
#include "api/handlers.h"
#include "base/clock.h"
#include "formats/csv.h"

enum { ROW_LIMIT = 50000 };

static bool check_size(struct exchange *exchange, size_t rows)
{
    return rows <= ROW_LIMIT ||
           respond_problem(exchange, 422, "That is over %d rows. Export a shorter time.",
                           ROW_LIMIT);
}

static void respond_csv(struct exchange *exchange, const char *file_name, struct buffer *csv)
{
    respond_download(exchange, file_name, buffer_move(csv, txn_arena(exchange->txn)));
    exchange->content_type = "text/csv; charset=utf-8";
}

static void add_call(struct buffer *csv, const struct call_summary *call)
{
    csv_id(csv, call->outcome.id);
    csv_time(csv, call->outcome.received);
    csv_id(csv, call->outcome.incident_id);
    csv_text(csv, call->outcome.disposition);
    csv_id(csv, call->outcome.status);
    csv_id(csv, call->outcome.alert_error);
    csv_text(csv, call->title);
    csv_text(csv, call->sender);
    csv_text(csv, call->origin);
    csv_text(csv, call->request_id);
    csv_end_row(csv);
}

void exports_calls(struct exchange *exchange)
{
    struct call_filter filter;
    struct buffer csv = {0};

    if (!call_filter_read(exchange, &filter))
        return;

    call_summaries calls = store_find_calls(exchange->txn, &filter, ROW_LIMIT + 1);
    if (!check_size(exchange, calls.count))
        return;
    csv_begin(&csv,
              "id,received,incident_id,disposition,status,alert_error,title,sender,origin,call_id");
    for (size_t i = 0; i < calls.count; i++)
        add_call(&csv, &calls.items[i]);
    respond_csv(exchange, "calls.csv", &csv);
}

static void add_incident(struct buffer *csv, const struct incident *incident)
{
    int64_t wait = incident->first_claimed - incident->opened;

    csv_id(csv, incident->id);
    csv_time(csv, incident->opened);
    csv_text(csv, incident_state_names[incident->state]);
    csv_id(csv, incident->priority.level);
    csv_text(csv, incident->title);
    csv_text(csv, incident->sender);
    csv_text(csv, incident->place.address);
    csv_number(csv, incident->place.centre.lat);
    csv_number(csv, incident->place.centre.lon);
    csv_number(csv, (double)incident->call_count);
    csv_number(csv, incident->first_claimed ? (double)wait / (double)SECOND : NAN);
    csv_text(csv, incident->owner);
    csv_time(csv, incident->closed);
    csv_text(csv, incident->outcome);
    csv_number(csv, incident->cancelled);
    csv_number(csv, incident->exercise);
    csv_id(csv, incident->merged_into);
    csv_end_row(csv);
}

void exports_incidents(struct exchange *exchange)
{
    struct incident_filter filter;
    struct buffer csv = {0};

    if (!incident_filter_read(exchange, &filter))
        return;

    incident_list incidents = store_find_incidents(exchange->txn, &filter, ROW_LIMIT + 1);
    if (!check_size(exchange, incidents.count))
        return;
    csv_begin(&csv, "id,opened,state,priority,title,sender,address,lat,lon,calls,time_to_claim_s,"
                    "owner,closed,outcome,cancelled,exercise,merged_into");
    for (size_t i = 0; i < incidents.count; i++)
        add_incident(&csv, &incidents.items[i]);
    respond_csv(exchange, "incidents.csv", &csv);
}
