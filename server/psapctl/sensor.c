#include "psapctl/sensor.h"

#include "base/clock.h"
#include "base/text.h"
#include "formats/cap.h"
#include "formats/pidf_writer.h"

static const char *or_else(const char *value, const char *fallback)
{
    return value ? value : fallback;
}

static void add(struct order *order, struct document document)
{
    LIST_ADD(order->arena, &order->documents, document);
}

const struct document *sensor_document(const struct order *order, enum document_kind kind)
{
    const char *ending = kind == DOCUMENT_ALERT ? ".cap+xml" : "/pidf+xml";

    for (size_t i = 0; i < order->documents.count; i++) {
        if (span_ends_with(span_of(order->documents.items[i].media_type), ending))
            return &order->documents.items[i];
    }
    return NULL;
}

/* An update or a cancel is by the sender of what it follows, and of that one's incident. */
static void fill_in(struct order *order)
{
    struct alert_draft *alert = &order->alert;
    struct span reference = span_of(alert->references);
    const char *earlier_sender = text_keep(order->arena, span_take_until(&reference, ','));
    const char *earlier_id = text_keep(order->arena, span_take_until(&reference, ','));

    alert->sender = or_else(alert->sender, or_else(earlier_sender, order->from));
    alert->identifier = or_else(alert->identifier, random_word(order->arena));
    alert->incident = or_else(alert->incident, or_else(earlier_id, alert->identifier));
    alert->sent = clock_now();
    alert->status = order->is_test ? "Test" : "Actual";
    alert->msg_type = or_else(alert->msg_type, "Alert");
    alert->category = or_else(alert->category, "Other");
    alert->urgency = or_else(alert->urgency, "Unknown");
    alert->severity = or_else(alert->severity, "Unknown");
    alert->certainty = or_else(alert->certainty, "Unknown");
    if (order->wants_area)
        alert->areas = place_locations(&order->place);
}

static bool build_alert(struct order *order, struct error *error)
{
    const struct alert_draft *alert = &order->alert;
    bool has_details = alert->category || alert->urgency || alert->severity || alert->certainty ||
                       alert->headline || alert->description || alert->parameters.count;

    if (sensor_document(order, DOCUMENT_ALERT) || order->alert_uri)
        return error_set(error, "--%s builds an alert, so it cannot go with --alert or --alert-uri",
                         order->alert_flag);
    if (!alert->event && (!alert->references || has_details || order->wants_area))
        return error_set(error, "an alert needs --event, which says what happened");
    fill_in(order);
    if (!alert->sender)
        return error_set(error, "an alert needs --from sip:USER@HOST or --sender");
    if (order->wants_area && alert->areas.count == 0)
        return error_set(error, "--area needs --at, --civic or --location");
    add(order, document_new(order->arena, cap_write(order->arena, alert), DOCUMENT_ALERT));
    return true;
}

static const struct alert *read_alert(const struct order *order)
{
    const struct document *document = sensor_document(order, DOCUMENT_ALERT);
    const struct xml_element *root =
        document ? document_root(order->arena, document->content) : NULL;
    struct findings unheeded = {.arena = order->arena};
    size_t item_count = 0;

    return root && cap_is_alert(root) ? cap_read(&unheeded, root, false, &item_count) : NULL;
}

static const char *caller_of(const struct alert *alert)
{
    const char *sender = alert ? alert->sender : NULL;

    if (fits_in_header(sender) &&
        (span_starts_with(span_of(sender), "sip:") || span_starts_with(span_of(sender), "sips:")))
        return sender;
    return ANONYMOUS_URI;
}

static void add_locations(struct order *order, const struct alert *alert)
{
    struct arena *arena = order->arena;
    const struct place_flags *place = &order->place;
    bool has_place = place->stated.count || place->files.count || order->location_uri;
    const location_list *stated = has_place || !alert ? &place->stated : &alert->locations;

    if (stated->count)
        add(order, document_new(arena, pidf_write(arena, order->from, stated), DOCUMENT_LOCATION));
    for (size_t i = 0; i < place->files.count; i++)
        add(order, document_new(arena, place->files.items[i], DOCUMENT_LOCATION));
    if (order->location_uri)
        add(order, document_by_uri(arena, order->location_uri, NULL));
}

/* RFC 6881 section 15. */
static const char *test_service(struct arena *arena, const char *service)
{
    struct span name = span_of(or_else(service, "urn:service:sos"));

    span_take_prefix(&name, "urn:service:");
    span_take_prefix(&name, "test.");
    return arena_format(arena, "urn:service:test.%s", name.data);
}

bool sensor_build(struct order *order, struct error *error)
{
    if (order->alert_flag && !build_alert(order, error))
        return false;

    const struct alert *alert = read_alert(order);
    order->from = or_else(order->from, caller_of(alert));
    if (order->alert_uri)
        add(order, document_by_uri(order->arena, order->alert_uri, "cap"));
    add_locations(order, alert);
    if (order->is_test)
        order->service = test_service(order->arena, order->service);
    return true;
}
