/* /metrics, in the text format of Prometheus. */
#include <inttypes.h>
#include <stdio.h>

#include "api/alarms.h"
#include "api/handlers.h"
#include "base/clock.h"
#include "store/outbox.h"
#include "store/queues.h"

/* Writes one family of samples after another. */
struct exposition {
    const struct api_setup *setup;
    struct buffer text;
    const char *family;
};

static void begin_family(struct exposition *page, const char *name, const char *type,
                         const char *help)
{
    page->family = name;
    buffer_format(&page->text, "# HELP psapd_%s %s\n# TYPE psapd_%s %s\n", name, help, name, type);
}

static void add_sample(struct exposition *page, const char *label, const char *label_value,
                       double value)
{
    buffer_format(&page->text, "psapd_%s{%s=\"", page->family, label);
    for (const char *c = label_value; *c; c++) {
        if (*c == '"' || *c == '\\')
            buffer_add_byte(&page->text, '\\');
        buffer_add_byte(&page->text, *c);
    }
    buffer_format(&page->text, "\"} %.15g\n", value);
}

static void add_answers(struct exposition *page)
{
    const struct answer_counts *answers = intake_answers(page->setup->intake);
    char status[12];

    begin_family(page, "calls_total", "counter", "Requests, by the status of their answer.");
    for (int i = 0; i < STATUS_LIMIT; i++) {
        if (!answers->by_status[i] && i != 200 && i != 500)
            continue;
        snprintf(status, sizeof status, "%d", i);
        add_sample(page, "status", status, (double)answers->by_status[i]);
    }
}

static void add_plugins(struct exposition *page)
{
    static const struct pair families[] = {
        {"plugin_uses_total", "Checks, fetches and notices that a plugin was given."},
        {"plugin_failures_total", "Those that failed or ran out of time."},
        {"plugin_refusals_total", "Those that it refused."},
        {"plugin_seconds_total", "The time that they took."},
    };
    const struct host *host = page->setup->host;

    for (size_t family = 0; family < COUNT_OF(families); family++) {
        begin_family(page, families[family].name, "counter", families[family].value);
        for (size_t i = 0; i < host->plugins.count; i++) {
            const struct plugin_counters *counters = &host->plugins.items[i]->counters;
            const double values[] = {(double)counters->uses, (double)counters->failures,
                                     (double)counters->refusals,
                                     (double)counters->microseconds / 1e6};

            add_sample(page, "plugin", host->plugins.items[i]->name, values[family]);
        }
    }
}

/* On the event loop. */
static void add_counters(void *context)
{
    add_answers(context);
    add_plugins(context);
}

static double seconds_since(int64_t time)
{
    int64_t now = clock_now();

    return time && time < now ? (double)(now - time) / SECOND : 0;
}

static void add_queues(struct exposition *page, struct txn *txn)
{
    static const struct pair families[] = {
        {"incidents_waiting", "Incidents that wait for a call taker."},
        {"incidents_claimed", "Incidents that a call taker holds."},
        {"incidents_shelved", "Incidents that are shelved."},
        {"oldest_wait_seconds", "The longest that an incident has been waiting."},
    };
    queue_loads loads = store_queue_loads(txn);

    for (size_t family = 0; family < COUNT_OF(families); family++) {
        begin_family(page, families[family].name, "gauge", families[family].value);
        for (size_t i = 0; i < loads.count; i++) {
            const struct queue_load *load = &loads.items[i];
            const double values[] = {(double)load->waiting, (double)load->claimed,
                                     (double)load->shelved, seconds_since(load->waiting_since)};

            add_sample(page, "queue", load->name, values[family]);
        }
    }
    begin_family(page, "outbox_notices", "gauge", "Notices that have not been delivered yet.");
    buffer_format(&page->text, "psapd_outbox_notices %" PRId64 "\n", store_count_notices(txn));
}

static void add_commits(struct exposition *page)
{
    struct histogram commits = store_commit_times(page->setup->store);
    char bound[32];

    begin_family(page, "commit_seconds", "histogram",
                 "Transactions, from their start to their sync.");
    page->family = "commit_seconds_bucket";
    for (int i = 0; i < HISTOGRAM_BUCKETS; i++) {
        snprintf(bound, sizeof bound, "%g", (double)histogram_bounds[i] / 1e6);
        add_sample(page, "le", bound, (double)commits.at_most[i]);
    }
    add_sample(page, "le", "+Inf", (double)commits.count);
    buffer_format(&page->text,
                  "psapd_commit_seconds_sum %.6f\npsapd_commit_seconds_count %" PRId64 "\n",
                  (double)commits.sum / 1e6, commits.count);
}

static void add_alarms(struct exposition *page)
{
    begin_family(page, "alarm", "gauge", "1 while the console shows this alarm.");
    for (const struct alarm *alarm = alarms; alarm->code; alarm++)
        add_sample(page, "code", alarm->code, alarm->is_raised(page->setup));
}

void metrics_get(struct exchange *exchange)
{
    struct exposition page = {.setup = &exchange->api->setup};

    if (!visit_loop(exchange, add_counters, &page))
        return;
    add_commits(&page);
    add_alarms(&page);

    struct txn *txn = store_read_begin(page.setup->store);
    if (txn)
        add_queues(&page, txn);
    respond(exchange, 200, "text/plain; version=0.0.4; charset=utf-8",
            buffer_move(&page.text, exchange->arena));
    if (!txn || !store_read_end(page.setup->store, txn))
        respond_unavailable(exchange);
}
