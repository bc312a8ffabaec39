#include "host/services.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>

#include "base/clock.h"
#include "base/errand.h"
#include "base/log.h"
#include "base/net.h"
#include "base/text.h"
#include "host/fetchers.h"
#include "host/handles.h"
#include "host/identity_services.h"
#include "host/library.h"
#include "host/notifiers.h"
#include "host/placing.h"
#include "host/policy_services.h"
#include "host/routers.h"

static void set_state(psapd_plugin *self, void *state)
{
    plugin_of(self)->state = state;
}

static void *state(const psapd_plugin *self)
{
    return plugin_of(self)->state;
}

PRINTF_LIKE(2) static bool fail(psapd_plugin *self, const char *format, ...)
{
    struct error *failure = &plugin_of(self)->failure;
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(failure->text, sizeof failure->text, format, arguments);
    va_end(arguments);
    return false;
}

PRINTF_LIKE(3)
static void write_log(const psapd_plugin *self, enum psapd_level level, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    log_write(level, plugin_of(self)->name, format, arguments);
    va_end(arguments);
}

static const char *option(const psapd_plugin *self, const char *name)
{
    return option_text(&plugin_of(self)->options, name);
}

static int64_t number_option(const psapd_plugin *self, const char *name)
{
    return option_number(&plugin_of(self)->options, name);
}

static const char *option_item(const psapd_plugin *self, const char *name, size_t index)
{
    const string_list *items = option_items(&plugin_of(self)->options, name);

    return index < items->count ? items->items[index] : NULL;
}

static psapd_timer *new_timer(psapd_plugin *self, void (*fire)(void *context), void *context)
{
    return (psapd_timer *)timer_new(plugin_of(self)->host->loop, fire, context);
}

static void start_timer(psapd_timer *timer, int64_t milliseconds)
{
    timer_start((struct timer *)timer, milliseconds);
}

static void free_timer(psapd_timer *timer)
{
    timer_free((struct timer *)timer);
}

static psapd_watch *new_watch(psapd_plugin *self, int descriptor,
                              void (*ready)(void *context, int readiness), void *context)
{
    return (psapd_watch *)watch_new(plugin_of(self)->host->loop, descriptor, ready, context);
}

static void set_watch(psapd_watch *watch, int readiness)
{
    watch_set((struct watch *)watch, readiness);
}

static void free_watch(psapd_watch *watch)
{
    watch_free((struct watch *)watch);
}

static int open_listener(psapd_plugin *self, enum psapd_socket_kind kind, const char *protocol,
                         const char *text)
{
    struct plugin *plugin = plugin_of(self);
    struct endpoint endpoint;

    if (!endpoint_parse(span_of(text), &endpoint)) {
        fail(self, "\"%s\" is not an address with a port", text);
        return -1;
    }

    int type = kind == PSAPD_STREAM ? SOCK_STREAM : SOCK_DGRAM;
    int descriptor = net_listen(type, &endpoint, &plugin->failure);
    if (descriptor >= 0)
        log_info("%s: listening on %s %s", plugin->name, protocol, endpoint_format(endpoint).text);
    return descriptor;
}

static psapd_call *new_call(psapd_plugin *self, const struct psapd_request *theirs)
{
    struct psapd_request request;

    table_copy(&request, sizeof request, theirs, theirs->size);

    struct call *call = call_new(plugin_of(self)->name, &request);
    if (call)
        call->request.serial = ++plugin_of(self)->host->last_serial;
    return (psapd_call *)call;
}

static void submit(psapd_plugin *self, psapd_call *call, void *token)
{
    const struct host_intake *intake = &plugin_of(self)->host->intake;

    intake->submit(intake->context, plugin_of(self), call_of(call), token);
}

static bool is_ready(const psapd_plugin *self)
{
    const struct host_intake *intake = &plugin_of(self)->host->intake;

    return intake->is_ready && intake->is_ready(intake->context);
}

static const char *accepted_types(const psapd_plugin *self)
{
    return plugin_of(self)->host->intake.accepted_types;
}

static const char *accepted_encodings(const psapd_plugin *self)
{
    return plugin_of(self)->host->intake.accepted_encodings;
}

static const char *header(const psapd_call *call, const char *name, size_t index)
{
    return pair_find(&call_of(call)->request.headers, name, index);
}

static const char *parameter(const psapd_call *call, const char *name)
{
    const struct alert *alert = call_of(call)->alert;

    return alert ? alert_parameter(alert, name) : NULL;
}

static const psapd_element *alert_element(const psapd_call *call)
{
    const struct alert *alert = call_of(call)->alert;

    return alert && !alert->salvaged ? (const psapd_element *)alert->element : NULL;
}

static const char *element_name(const psapd_element *element)
{
    return element_of(element)->name;
}

static const char *element_namespace(const psapd_element *element)
{
    return element_of(element)->namespace;
}

static struct psapd_bytes element_text(const psapd_element *element)
{
    return (struct psapd_bytes){element_of(element)->text.data, element_of(element)->text.size};
}

static bool element_has_own_text(const psapd_element *element)
{
    return element_of(element)->has_own_text;
}

static struct xml_attribute attribute_at(const psapd_element *element, size_t index)
{
    const struct xml_element *own = element_of(element);

    return index < own->attribute_count ? own->attributes[index] : (struct xml_attribute){0};
}

static const char *attribute_name(const psapd_element *element, size_t index)
{
    return attribute_at(element, index).name;
}

static const char *attribute_namespace(const psapd_element *element, size_t index)
{
    return attribute_at(element, index).namespace;
}

static const char *attribute_value(const psapd_element *element, size_t index)
{
    return attribute_at(element, index).value;
}

static const psapd_element *element_child(const psapd_element *element)
{
    return (const psapd_element *)element_of(element)->child;
}

static const psapd_element *element_next(const psapd_element *element)
{
    return (const psapd_element *)element_of(element)->next;
}

PRINTF_LIKE(4)
static void add_finding(psapd_call *call, enum psapd_level level, const char *code,
                        const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    finding_add(&call_of(call)->findings, level, code ? code : "plugin.finding", format, arguments);
    va_end(arguments);
}

PRINTF_LIKE(2) static enum psapd_verdict refuse(psapd_call *call, const char *format, ...)
{
    struct arena *arena = call_of(call)->arena;
    va_list arguments;

    va_start(arguments, format);
    call_of(call)->answer.reason =
        text_keep(arena, span_of(arena_vformat(arena, format, arguments)));
    va_end(arguments);
    return PSAPD_REFUSE;
}

static psapd_ticket ticket_of(const psapd_call *call)
{
    return call_of(call)->ticket;
}

static psapd_call *pending_call(psapd_plugin *self, psapd_ticket ticket)
{
    const struct host_checks *checks = &plugin_of(self)->host->checks;

    if (!checks->context)
        return NULL;
    return (psapd_call *)checks->pending_call(checks->context, plugin_of(self), ticket);
}

static void complete(psapd_plugin *self, psapd_ticket ticket, enum psapd_verdict verdict)
{
    const struct host_checks *checks = &plugin_of(self)->host->checks;

    if (checks->context)
        checks->complete(checks->context, plugin_of(self), ticket, verdict);
}

struct plugin_errand {
    struct errand errand;
    void (*work)(void *context);
    void (*done)(void *context);
    void *context;
};

static void work_for_plugin(void *context)
{
    struct plugin_errand *errand = context;

    errand->work(errand->context);
}

static void return_to_plugin(void *context)
{
    struct plugin_errand *errand = context;

    errand->done(errand->context);
    free(errand);
}

static bool run_on_worker(psapd_plugin *self, void (*work)(void *context),
                          void (*done)(void *context), void *context)
{
    const struct host *host = plugin_of(self)->host;
    struct plugin_errand *errand = malloc(sizeof *errand);

    if (!errand)
        return false;
    *errand = (struct plugin_errand){
        {.work = work_for_plugin, .done = return_to_plugin, .context = errand},
        work,
        done,
        context};
    if (errand_try(&errand->errand, host->workers, host->loop))
        return true;
    free(errand);
    return false;
}

static struct psapd_bytes body(const psapd_call *call)
{
    return (struct psapd_bytes){call_of(call)->request.body.data, call_of(call)->request.body.size};
}

static int64_t received(const psapd_call *call)
{
    return call_of(call)->received;
}

static void fetch(psapd_plugin *self, const struct psapd_fetch *theirs,
                  void (*done)(void *context, const struct psapd_document *document), void *context)
{
    struct psapd_fetch request;

    table_copy(&request, sizeof request, theirs, theirs->size);
    host_fetch(plugin_of(self)->host, request, done, context);
}

static bool is_proxy(const psapd_plugin *self)
{
    return plugin_of(self)->host->is_proxy;
}

static void report_shedding(psapd_plugin *self)
{
    const struct host_intake *intake = &plugin_of(self)->host->intake;

    if (intake->note_shedding)
        intake->note_shedding(intake->context);
}

const struct psapd_host services = {
    .size = sizeof services,
    .set_state = set_state,
    .state = state,
    .fail = fail,
    .log = write_log,
    .option = option,
    .option_number = number_option,
    .option_item = option_item,
    .clock = clock_monotonic,
    .timer_new = new_timer,
    .timer_start = start_timer,
    .timer_free = free_timer,
    .watch_new = new_watch,
    .watch_set = set_watch,
    .watch_free = free_watch,
    .listen = open_listener,
    .new_call = new_call,
    .submit = submit,
    .is_ready = is_ready,
    .accepted_types = accepted_types,
    .accepted_encodings = accepted_encodings,
    .header = header,
    .alert_parameter = parameter,
    .alert_element = alert_element,
    .element_name = element_name,
    .element_namespace = element_namespace,
    .element_text = element_text,
    .element_has_own_text = element_has_own_text,
    .element_attribute_name = attribute_name,
    .element_attribute_namespace = attribute_namespace,
    .element_attribute_value = attribute_value,
    .element_child = element_child,
    .element_next = element_next,
    .add_finding = add_finding,
    .refuse = refuse,
    .ticket = ticket_of,
    .pending_call = pending_call,
    .complete = complete,
    .add_identity = service_add_identity,
    .peer_is_in = service_peer_is_in,
    .header_uri = service_header_uri,
    .peer_certificates = service_peer_certificates,
    .sender = service_sender,
    .alert_markup = service_alert_markup,
    .request_serial = service_request_serial,
    .domain = service_domain,
    .digest_secret = service_digest_secret,
    .add_challenge = service_add_challenge,
    .run_on_worker = run_on_worker,
    .body = body,
    .received = received,
    .fetch = fetch,
    .fetched = service_fetched,
    .want_certificate = service_want_certificate,
    .certificate = service_certificate,
    .propose_refusal = service_propose_refusal,
    .json = service_json,
    .field = service_field,
    .priority = service_priority,
    .set_priority = service_set_priority,
    .set_queue = service_set_queue,
    .notified = service_notified,
    .sent = service_sent,
    .is_proxy = is_proxy,
    .routed = service_routed,
    .set_forward = service_set_forward,
    .report_shedding = report_shedding,
};
