#include "intake/headers.h"

#include "base/text.h"
#include "formats/field.h"
#include "formats/limits.h"

enum { POINTER_LIMIT = 4 * PART_LIMIT, CALLBACK_LIMIT = 8 };

/* NENA-STA-010 names them by purpose; some equipment gives only the URN. */
static bool is_nena_id(struct span item, const char *kind)
{
    struct span purpose = field_parameter(item, "purpose");
    struct span uri = field_uri(item);

    if (span_take_prefix(&purpose, "emergency-") || span_take_prefix(&purpose, "nena-"))
        return span_is(purpose, kind);
    if (span_take_prefix(&uri, "urn:emergency:uid:") || span_take_prefix(&uri, "urn:nena:uid:"))
        return span_is(span_take_until(&uri, ':'), kind);
    return false;
}

static void add_pointer(struct call *call, pointer_list *pointers, struct span item,
                        struct pointer pointer)
{
    struct span uri = field_uri(item);

    if (uri.size == 0 || pointers->count == POINTER_LIMIT)
        return;
    if (!span_find_byte(item, '<'))
        finding_note(&call->findings, "header.brackets",
                     "The URI \"%s\" lacks its angle brackets. Write it as <URI>.", EXCERPT(uri));
    pointer.uri = text_keep(call->arena, uri);
    pointer.content_id = field_content_id(call->arena, uri);
    LIST_ADD(call->arena, pointers, pointer);
}

static void read_call_info(struct call *call, pointer_list *pointers, struct span item)
{
    const char *purpose = text_keep(call->arena, field_parameter(item, "purpose"));
    const char *type = data_type_named(call->arena, purpose);

    if (text_equal(type, "cap") || text_same(purpose, "cap"))
        add_pointer(call, pointers, item, (struct pointer){.purpose = FETCH_ALERT});
    else if (type)
        add_pointer(call, pointers, item,
                    (struct pointer){.purpose = FETCH_DATA, .data_type = type});
    else if (is_nena_id(item, "CallId") && !call->nena_call_id)
        call->nena_call_id = text_keep(call->arena, field_uri(item));
    else if (is_nena_id(item, "IncidentId") && !call->nena_incident_id)
        call->nena_incident_id = text_keep(call->arena, field_uri(item));
}

pointer_list headers_read_pointers(struct call *call)
{
    pointer_list pointers = {0};

    for (size_t i = 0; i < call->request.headers.count; i++) {
        const struct pair *header = &call->request.headers.items[i];
        bool is_location = text_same(header->name, "Geolocation");

        if (!is_location && !text_same(header->name, "Call-Info"))
            continue;
        for (struct span rest = span_of(header->value); rest.size;) {
            struct span item = field_take_item(&rest, ',');

            if (is_location)
                add_pointer(call, &pointers, item, (struct pointer){.purpose = FETCH_LOCATION});
            else
                read_call_info(call, &pointers, item);
        }
    }
    return pointers;
}

void call_add_callback(struct call *call, const char *source, struct span address)
{
    struct pair callback = {source, text_keep(call->arena, text_clip(address, URI_SIZE_LIMIT))};

    /* RFC 3323's placeholder and REGISTER's wildcard reach no one. */
    if (!callback.value || span_find(address, "anonymous.invalid") || span_is(address, "*"))
        return;
    for (size_t i = 0; i < call->callbacks.count; i++) {
        if (text_equal(call->callbacks.items[i].value, callback.value))
            return;
    }
    if (call->callbacks.count < CALLBACK_LIMIT)
        LIST_ADD(call->arena, &call->callbacks, callback);
}

static void add_callbacks_in(struct call *call, const char *name, const char *source)
{
    const char *value;

    for (size_t i = 0; i < 2 && (value = pair_find(&call->request.headers, name, i)); i++) {
        struct span rest = span_of(value);

        /* Two at most, which is all that RFC 3325 allows, so that one field cannot fill the list.
         */
        call_add_callback(call, source, field_uri(field_take_item(&rest, ',')));
        if (i == 0)
            call_add_callback(call, source, field_uri(field_take_item(&rest, ',')));
    }
}

void headers_read_callbacks(struct call *call)
{
    add_callbacks_in(call, "Contact", "contact");
    add_callbacks_in(call, "P-Asserted-Identity", "asserted_identity");
    call_add_callback(call, "from", span_of(call->request.from));
}
