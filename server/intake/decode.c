#include "intake/decode.h"

#include "base/text.h"
#include "formats/limits.h"
#include "formats/pidf.h"
#include "intake/alerts.h"
#include "intake/answer.h"
#include "intake/documents.h"

/* Past this, what several alerts share is not repeated in full on each of their calls. */
#define REPEAT_LIMIT (4 * MIB)

static struct mime_body read_body(struct call *call)
{
    struct mime_entity body = {
        .type = call_header(call, "Content-Type"),
        .id = call_header(call, "Content-ID"),
        .transfer_encoding = call_header(call, "Content-Transfer-Encoding"),
        .encoding = call_header(call, "Content-Encoding"),
        .content = call->request.body,
    };

    return mime_read(&call->findings, body);
}

static bool has_room_for_block(struct call *call)
{
    if (call->data.count < DATA_BLOCK_LIMIT)
        return true;
    finding_warning(&call->findings, "limit.blocks",
                    "The call has more than %d blocks of data. The rest were not read.",
                    DATA_BLOCK_LIMIT);
    return false;
}

static void add_block(struct call *call, struct data_block block)
{
    if (block.fields.count || block.contacts.count)
        LIST_ADD(call->arena, &call->data, block);
    else
        finding_warning(&call->findings, "data.empty", "Nothing could be read from the %s data.",
                        block.type);
}

/* RFC 7852 section 6.2: blocks and references inside a location's <provided-by>. */
static void read_provided_data(struct call *call, const struct xml_element *parent)
{
    XML_EACH_CHILD (child, parent) {
        const char *type = data_type_named(call->arena, child->name);
        const char *uri = text_keep(call->arena, span_of(xml_attribute(child, "ref")));
        const char *purpose = data_type_named(call->arena, xml_attribute(child, "purpose"));

        if (type && has_room_for_block(call))
            add_block(call, data_read_xml(&call->findings, type, child));
        else if (xml_is(child, "EmergencyCallDataValue"))
            read_provided_data(call, child);
        else if (xml_is(child, "EmergencyCallDataReference") && uri &&
                 !span_starts_with(span_of(uri), "cid:"))
            call_add_fetch(
                call, (struct fetch){.uri = uri, .purpose = FETCH_DATA, .data_type = purpose}, 1);
    }
}

static void read_location(struct call *call, const struct part *part, size_t number)
{
    size_t known = call->locations.count;
    element_list providers = {0};

    pidf_read(&call->findings, part->xml.root, number, &call->locations, &providers);
    if (xml_is(part->xml.root, "presence"))
        LIST_ADD(call->arena, &call->originals, part_original(part, DOCUMENT_LOCATION, number));
    for (size_t i = 0; i < providers.count; i++)
        read_provided_data(call, providers.items[i]);

    if (part->xml.fault)
        finding_warning(&call->findings, "location.damaged",
                        "%s, a location, is damaged (%s), so some of it may be missing.",
                        part->mime.name, part->xml.fault);
    else if (call->locations.count == known)
        finding_warning(&call->findings, "location.empty",
                        "%s should hold a location, but has none that can be used.",
                        part->mime.name);
}

static void read_data(struct call *call, const struct part *part)
{
    LIST_ADD(call->arena, &call->originals, part_original(part, DOCUMENT_DATA, 0));
    if (!part->xml.root) {
        add_block(call, data_read_other(&call->findings, part->data_type, part->mime.content));
        return;
    }
    if (part->xml.fault)
        finding_warning(&call->findings, "data.damaged",
                        "The %s data is damaged (%s), so some of it may be missing.",
                        part->data_type, part->xml.fault);
    add_block(call, data_read_xml(&call->findings, part->data_type, part->xml.root));
}

static const char *read_text(struct arena *arena, const part_list *parts)
{
    struct buffer text = {0};

    for (size_t i = 0; i < parts->count; i++) {
        if (parts->items[i].kind == PART_TEXT)
            buffer_join(&text, "\n\n", text_keep(arena, parts->items[i].text));
    }
    return text_keep(arena, buffer_move(&text, arena));
}

/* Reads everything but the alerts, and returns about how many bytes that makes. */
static size_t read_shared(struct call *call, const part_list *parts, struct evidence *evidence)
{
    size_t size = 0;

    for (size_t i = 0; i < parts->count; i++) {
        const struct part *part = &parts->items[i];

        if (part->kind == PART_LOCATION) {
            read_location(call, part, i);
        } else if (part->kind == PART_ALERT && xml_find(part->xml.root, "presence")) {
            pidf_read(&call->findings, xml_find(part->xml.root, "presence"), i, &call->locations,
                      &(element_list){0});
        } else if (part->kind == PART_DATA && has_room_for_block(call)) {
            read_data(call, part);
        } else if (part->kind == PART_UNKNOWN) {
            evidence->unknown_type = true;
            finding_note(&call->findings, "part.ignored",
                         "%s has the type \"%s\" and was not read. It is in the raw call.",
                         part->mime.name, EXCERPT(span_of(part->mime.type)));
        }
        size += part->kind == PART_ALERT ? 0 : part->text.size;
    }
    call->text = read_text(call->arena, parts);
    return size + call->locations.count * 2 * KIB;
}

/* The places among the call's references that data must leave to more vital documents. */
static size_t count_vital(const struct call *call, const pointer_list *pointers, size_t from)
{
    size_t count = call_header(call, "Identity").size > 0;

    for (size_t i = from; i < pointers->count; i++)
        count += !pointers->items[i].content_id && pointers->items[i].purpose != FETCH_DATA;
    return count;
}

static void note_pointers(struct call *call, const pointer_list *pointers,
                          struct evidence *evidence)
{
    for (size_t i = 0; i < pointers->count; i++) {
        const struct pointer *pointer = &pointers->items[i];
        struct fetch fetch = {
            .uri = pointer->uri, .purpose = pointer->purpose, .data_type = pointer->data_type};

        if (pointer->purpose == FETCH_ALERT) {
            evidence->alert_mentioned = true;
            evidence->alert_by_reference |= !pointer->content_id;
        }
        if (!pointer->content_id)
            call_add_fetch(call, fetch,
                           fetch.purpose == FETCH_DATA ? count_vital(call, pointers, i) : 0);
    }
}

static void abridge(struct call *call)
{
    location_list best = {0};

    locations_rank(&call->locations, &call->findings);
    if (call->locations.count)
        LIST_ADD(call->arena, &best, location_enclosed(call->arena, call->locations.items[0]));
    call->locations = best;
    call->data = (data_list){0};
    call->text = text_shorten(call->arena, call->text, 4 * KIB);
    finding_warning(&call->findings, "limit.shared",
                    "This alert came with others and with much else. The request's first call has "
                    "all the locations, data and text.");
}

static void attach_alert(struct call *call, const struct found_alert *found)
{
    struct alert *alert = found->alert;

    call->alert = alert;
    call->answer.alert_error = found->error;
    findings_include(&call->findings, &found->findings);
    if (alert)
        LIST_ADD(call->arena, &call->originals, alert->original);
    for (size_t i = 0; alert && i < alert->locations.count; i++)
        LIST_ADD(call->arena, &call->locations, alert->locations.items[i]);
    for (size_t i = 0; alert && i < alert->infos.count; i++)
        call_add_callback(call, "cap", span_of(alert->infos.items[i].contact));
}

static void make_calls(struct call *first, const found_alerts *alerts, size_t shared_size)
{
    struct call *last = first;

    for (size_t i = 1; i < alerts->count && (last->next = call_fork(first)); i++) {
        last = last->next;
        if (shared_size * i > REPEAT_LIMIT)
            abridge(last);
        attach_alert(last, &alerts->items[i]);
    }
    if (alerts->count)
        attach_alert(first, &alerts->items[0]);
}

/* By the device alone: an aggregator's own site is not where its buildings are. */
static void recognise_sender(struct call *call, struct registry *registry)
{
    const struct location *best = call->locations.items;
    bool knows_place = call->locations.count && !best->doubtful && !location_is_default(best);
    struct location site;

    call->registered = registry_find(registry, call->arena, BY_IDENTITY, call_sender(call));
    if (call->registered && !knows_place && sender_site(call->arena, call->registered, &site)) {
        location_add(&call->locations, &call->findings, site);
        locations_rank(&call->locations, &call->findings);
    }
}

void call_decode(struct call *call, struct registry *registry)
{
    struct mime_body body = read_body(call);
    struct evidence evidence = {.too_large = body.too_large,
                                .unknown_encoding = body.unknown_encoding};

    if (!body.too_large) {
        pointer_list pointers = headers_read_pointers(call);
        part_list parts = parts_identify(&call->findings, &body, &pointers);

        parts = documents_join(call, &parts);
        headers_read_callbacks(call);
        note_pointers(call, &pointers, &evidence);

        size_t shared_size = read_shared(call, &parts, &evidence);
        found_alerts alerts = alerts_find(&call->findings, &parts);
        make_calls(call, &alerts, shared_size);
    }
    for (struct call *each = call; each; each = each->next) {
        locations_rank(&each->locations, &each->findings);
        recognise_sender(each, registry);
        answer_decide(each, evidence);
    }
}
