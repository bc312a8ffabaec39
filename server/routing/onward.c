#include "routing/onward.h"

#include "base/text.h"
#include "formats/data_writer.h"
#include "formats/pidf_writer.h"

/* A fetched document that is larger goes on as its URI, or no SIP server would take the call. */
#define CARRIED_LIMIT (256 * KIB)

struct packer {
    struct arena *arena;
    const struct routing *routing;
    const struct call *call;
    document_list documents;
};

static void add(struct packer *packer, struct document document)
{
    LIST_ADD(packer->arena, &packer->documents, document);
}

static bool is_carried(const struct call *call, const struct original *original)
{
    for (size_t i = 0; i < call->fetches.count; i++) {
        if (call->fetches.items[i].content.data == original->content.data)
            return original->content.size <= CARRIED_LIMIT;
    }
    return original->content.size > 0;
}

static void add_originals(struct packer *packer, enum document_kind kind)
{
    const struct call *call = packer->call;

    for (size_t i = 0; i < call->originals.count; i++) {
        const struct original *original = &call->originals.items[i];

        if (original->kind == kind && is_carried(call, original))
            add(packer, document_of_original(packer->arena, original));
    }
}

static bool has_original(const struct call *call, const struct location *location)
{
    for (size_t i = 0; location->source == LOCATION_FROM_PIDF && i < call->originals.count; i++) {
        const struct original *original = &call->originals.items[i];

        if (original->kind == DOCUMENT_LOCATION && original->number == location->document)
            return is_carried(call, original);
    }
    return false;
}

static void add_written(struct packer *packer, const location_list *locations)
{
    if (locations->count)
        add(packer, document_new(packer->arena,
                                 pidf_write(packer->arena, packer->routing->own_uri, locations),
                                 DOCUMENT_LOCATION));
}

/* The best goes first. An alert's areas need a PIDF-LO only if they are all that there is. */
static void add_locations(struct packer *packer, const location_list *corrected)
{
    const struct call *call = packer->call;
    const struct location *best = call->locations.items;
    location_list written = {0};

    for (size_t i = 0; i < call->locations.count; i++) {
        const struct location *location = &call->locations.items[i];

        if (!has_original(call, location) &&
            (location->source != LOCATION_FROM_CAP || best->source == LOCATION_FROM_CAP))
            LIST_ADD(packer->arena, &written, *location);
    }

    bool is_best_written = written.count && !has_original(call, best);
    add_written(packer, corrected);
    if (is_best_written)
        add_written(packer, &written);
    add_originals(packer, DOCUMENT_LOCATION);
    if (!is_best_written)
        add_written(packer, &written);
}

/* A location's URI would outrank a person's correction once it is fetched. */
static void add_references(struct packer *packer, bool is_corrected)
{
    const fetch_list *fetches = &packer->call->fetches;

    for (size_t i = 0; i < fetches->count; i++) {
        const struct fetch *fetch = &fetches->items[i];
        bool is_missing = fetch->content.size == 0 || fetch->content.size > CARRIED_LIMIT;

        if (!fits_in_header(fetch->uri))
            continue;
        if (fetch->purpose == FETCH_LOCATION && !is_corrected)
            add(packer, document_by_uri(packer->arena, fetch->uri, NULL));
        else if (fetch->purpose == FETCH_ALERT && is_missing)
            add(packer, document_by_uri(packer->arena, fetch->uri, "cap"));
        else if (fetch->purpose == FETCH_DATA && fetch->data_type && is_missing)
            add(packer, document_by_uri(packer->arena, fetch->uri, fetch->data_type));
    }
}

/* What the next centre cannot see, since we are now the caller. */
static const char *provenance(struct arena *arena, const struct call *call)
{
    const struct sender *site = call->registered;
    struct buffer text = {0};

    buffer_format(&text, "First placed by %s (%s).",
                  *call_origin(call) ? call_origin(call) : "an unknown caller",
                  identity_level_name(call->identity.level));
    for (size_t i = 0; i < call->callbacks.count; i++)
        buffer_format(&text, " Call back: %s", call->callbacks.items[i].value);
    if (!site)
        return buffer_move(&text, arena).data;
    buffer_join(&text, "\nRegistered as: ", site->name);
    buffer_join(&text, "\nSite: ", site->address);
    buffer_join(&text, "\nFor responders: ", site->notes);
    for (size_t i = 0; i < site->contacts.count; i++)
        buffer_format(&text, "\nContact: %s %s", span_of(site->contacts.items[i].name).data,
                      span_of(site->contacts.items[i].value).data);
    return buffer_move(&text, arena).data;
}

static void add_own_blocks(struct packer *packer, const struct covering *covering)
{
    struct arena *arena = packer->arena;
    const struct routing *routing = packer->routing;
    string_list comments = covering->comments;
    struct provider provider = {
        .reference = arena_format(arena, "%s@%s", random_word(arena), routing->host->domain),
        .name = routing->provider_name,
        .type =
            routing->role == AS_AGGREGATOR ? "Telematics Provider" : "Emergency Service Provider",
        .contact = routing->provider_contact,
    };

    LIST_DETACH(&comments);
    LIST_ADD(arena, &comments, provenance(arena, packer->call));
    add(packer, document_new(arena, provider_info_write(arena, &provider), DOCUMENT_DATA));
    add(packer, document_new(arena, comments_write(arena, &provider, &comments), DOCUMENT_DATA));
}

void onward_prepare(struct forwarding *forwarding, const struct call *call,
                    const struct covering *covering)
{
    struct arena *arena = forwarding->arena;
    struct packer packer = {arena, forwarding->routing, call, {0}};
    const char *service = service_of(call->request.target);
    bool has_urn = call->request.peer_trusted && fits_in_header(call->nena_incident_id);

    add_originals(&packer, DOCUMENT_ALERT);
    add_locations(&packer, &covering->corrected);
    add_own_blocks(&packer, covering);
    add_originals(&packer, DOCUMENT_DATA);
    add_references(&packer, covering->corrected.count > 0);
    if (call->text)
        add(&packer, document_of_text(call->text));

    forwarding->target =
        span_starts_with(span_of(service), "urn:service:sos") ? service : service_of(NULL);
    forwarding->from = forwarding->routing->own_uri;
    parcel_add_header(&forwarding->parcel, arena, "P-Asserted-Identity",
                      arena_format(arena, "<%s>", forwarding->from));
    parcel_add_header(&forwarding->parcel, arena, "Call-Info",
                      arena_format(arena, "<%s>;purpose=emergency-IncidentId",
                                   has_urn ? call->nena_incident_id : covering->incident_urn));
    parcel_pack(&forwarding->parcel, arena, &packer.documents);
}
