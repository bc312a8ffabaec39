#include "incident/ties.h"

#include <math.h>
#include <sodium.h>
#include <string.h>

#include "base/text.h"

enum { REFERENCES_FOLLOWED = 100 };

struct builder {
    const struct call *call;
    const struct call_facts *facts;
    struct ties ties;
    struct buffer text; /* that the next key is made from */
    const char *scope;  /* of the last key */
    struct thread_key last;
};

/* No text holds a NUL, so one can part them. */
static void feed(struct builder *builder, struct span text)
{
    buffer_add(&builder->text, text);
    buffer_add_byte(&builder->text, '\0');
}

static void feed_text(struct builder *builder, const char *text)
{
    feed(builder, span_of(text));
}

static void hash_into(unsigned char *place, size_t size, struct span text)
{
    unsigned char hash[crypto_generichash_BYTES_MIN];

    crypto_generichash(hash, sizeof hash, (const unsigned char *)text.data, text.size, NULL, 0);
    memcpy(place, hash, size);
}

/* Stored keys outlive this code: `purpose`, and all that is fed, must stay as they are. */
static struct thread_key finish_key(struct builder *builder, const char *purpose, const char *scope)
{
    unsigned char *key = builder->last.bytes;

    feed_text(builder, purpose);
    feed_text(builder, scope);
    feed_text(builder, builder->facts->exercise ? "exercise" : "real");
    if (!builder->scope || scope != builder->scope)
        hash_into(key, KEY_SCOPE_SIZE, span_of(scope));
    builder->scope = scope;
    hash_into(key + KEY_SCOPE_SIZE, sizeof builder->last - KEY_SCOPE_SIZE,
              buffer_span(&builder->text));
    buffer_clear(&builder->text);
    return builder->last;
}

static struct thread_key key_of(struct builder *builder, const char *purpose, const char *value)
{
    feed_text(builder, value);
    return finish_key(builder, purpose, call_sender(builder->call));
}

static void ask(struct builder *builder, enum tie_kind kind, struct thread_key key)
{
    LIST_ADD(builder->call->arena, &builder->ties.asked, ((struct tie){.kind = kind, .key = key}));
}

static void mark(struct builder *builder, enum tie_kind kind, struct thread_key key)
{
    LIST_ADD(builder->call->arena, &builder->ties.marks, ((struct mark){kind, key}));
}

static void share(struct builder *builder, enum tie_kind kind, struct thread_key key)
{
    ask(builder, kind, key);
    mark(builder, kind, key);
}

/* What an alert says, whatever its encoding, prefixes, indentation and signature. */
static void feed_element(struct builder *builder, const struct xml_element *element)
{
    feed_text(builder, element->name);
    if (!element->child || element->has_own_text) {
        feed(builder, xml_text(element));
        return;
    }
    XML_EACH_CHILD (child, element) {
        if (!xml_is(child, "Signature"))
            feed_element(builder, child);
    }
    feed_text(builder, "/");
}

static struct thread_key cancel_key(struct builder *builder, const char *identifier)
{
    feed_text(builder, builder->facts->origin);
    return key_of(builder, "cancel", identifier);
}

/* By sender and identifier alone: devices spell one time in many ways. */
static void tie_references(struct builder *builder, const struct alert *alert)
{
    for (size_t i = 0; i < alert->references.count && i < REFERENCES_FOLLOWED; i++) {
        const struct cap_reference *reference = &alert->references.items[i];

        if (reference->sender && !text_equal(reference->sender, call_sender(builder->call)))
            continue;
        ask(builder, TIE_REFERENCE, key_of(builder, "name", reference->identifier));
        share(builder, TIE_CO_MENTION, key_of(builder, "mention", reference->identifier));
        if (builder->facts->intent == INTENT_CANCEL)
            mark(builder, TIE_CANCEL, cancel_key(builder, reference->identifier));
    }
}

static void tie_alert(struct builder *builder, const struct alert *alert)
{
    /* Without an identifier, two alerts that read the same may be from two buildings. */
    if (alert->identifier) {
        feed_element(builder, alert->element);
        share(builder, TIE_CONTENT, key_of(builder, "content", NULL));
    }
    tie_references(builder, alert);
    if (alert->identifier) {
        share(builder, TIE_IDENTIFIER, key_of(builder, "name", alert->identifier));
        ask(builder, TIE_MENTION, key_of(builder, "mention", alert->identifier));
        ask(builder, TIE_CANCEL, cancel_key(builder, alert->identifier));
    }
}

/* The whole value, or "Zone 1" and "Zone 2" would be tied by a word. */
static void tie_incidents(struct builder *builder, const struct alert *alert)
{
    for (size_t i = 0; i < alert->incidents.count; i++)
        feed_text(builder, alert->incidents.items[i]);
    if (alert->incidents.count)
        share(builder, TIE_INCIDENTS, key_of(builder, "incidents", NULL));
}

/* Every location, to about a metre and with its floor and room: next door is somewhere else. */
static void feed_place(struct builder *builder)
{
    const location_list *locations = &builder->call->locations;

    for (size_t i = 0; i < locations->count; i++) {
        const struct location *location = &locations->items[i];

        if (location_has_position(location))
            buffer_format(&builder->text, "%.5f %.5f %.0f", location->centre.lat,
                          location->centre.lon, isnan(location->altitude) ? 0 : location->altitude);
        feed_text(builder, location->address);
    }
}

static void feed_pairs(struct builder *builder, const pair_list *pairs)
{
    for (size_t i = 0; i < pairs->count; i++) {
        feed_text(builder, pairs->items[i].name);
        feed_text(builder, pairs->items[i].value);
    }
}

/* Where no location tells two buildings apart, the words and values may. */
static void feed_info(struct builder *builder, const struct cap_info *info)
{
    bool has_place = builder->facts->place.grade == PLACE_OF_SENDER;
    const char *const identity[] = {info->event,     info->severity,    info->urgency,
                                    info->certainty, info->sender_name, info->headline};

    for (size_t i = 0; i < COUNT_OF(identity); i++)
        feed_text(builder, identity[i]);
    for (size_t i = 0; i < info->categories.count; i++)
        feed_text(builder, info->categories.items[i]);
    feed_pairs(builder, &info->event_codes);
    for (size_t i = 0; i < info->areas.count; i++) {
        feed_text(builder, info->areas.items[i].description);
        feed_pairs(builder, &info->areas.items[i].geocodes);
    }
    if (has_place && info->event)
        return;
    feed_text(builder, info->description);
    feed_pairs(builder, &info->parameters);
}

/* A location that is yet to be fetched is known by its URI. */
static void feed_references(struct builder *builder, const fetch_list *fetches)
{
    for (size_t i = 0; i < fetches->count; i++) {
        const struct fetch *fetch = &fetches->items[i];

        if (fetch->purpose != FETCH_CERTIFICATE)
            feed_text(builder, fetch->purpose == FETCH_LOCATION ? fetch->uri : NULL);
    }
}

static void tie_event(struct builder *builder)
{
    const struct call *call = builder->call;

    if (call->alert && builder->facts->says_what_happened) {
        for (size_t i = 0; i < call->alert->infos.count; i++)
            feed_info(builder, &call->alert->infos.items[i]);
        feed_text(builder, call->alert->source);
    } else if (call->answer.alert_error == ALERT_OK && !call->alert) {
        for (size_t i = 0; i < call->data.count; i++)
            feed_pairs(builder, &call->data.items[i].fields);
    } else {
        return; /* what happened is in an alert that we lack, so it may be anything */
    }
    feed_text(builder, call->text);
    feed_references(builder, &call->fetches);
    feed_place(builder);
    share(builder, TIE_EVENT, key_of(builder, "event", builder->facts->origin));
}

/* A proxy that heard no answer tries again, also at another node or after a restart. */
static void tie_request(struct builder *builder)
{
    static const char *const headers[] = {"From", "CSeq", "Call-Info", "Geolocation"};
    const struct call *call = builder->call;

    feed_text(builder, call->request.call_id);
    for (size_t i = 0; i < COUNT_OF(headers); i++)
        feed(builder, call_header(call, headers[i]));
    for (const struct call *later = call->next; later; later = later->next)
        feed_text(builder, "and another alert");
    feed(builder, call->request.body);
    share(builder, TIE_EVENT, key_of(builder, "request", builder->facts->origin));
}

struct thread_key reply_key(const char *origin)
{
    struct builder builder = {.facts = &(struct call_facts){0}};
    struct thread_key key = finish_key(&builder, "reply", origin);

    buffer_release(&builder.text);
    return key;
}

/* A text that brings a location of its own may be a new emergency. */
static bool may_be_reply(const struct call *call)
{
    const struct location *best = call->locations.items;

    if (call->alert || call->answer.alert_error || !call->text || call->fetches.count)
        return false;
    return call->locations.count == 0 || best->source == LOCATION_FROM_REGISTRY ||
           location_is_default(best);
}

struct ties ties_of(const struct call *call, const struct call_facts *facts)
{
    struct builder builder = {.call = call, .facts = facts};

    if (call->alert)
        tie_alert(&builder, call->alert);
    if (intent_raises_alarm(facts->intent))
        tie_event(&builder);
    if (call->alert)
        tie_incidents(&builder, call->alert);
    if (call->nena_incident_id && call->request.peer_trusted)
        share(&builder, TIE_NENA, finish_key(&builder, "nena", call->nena_incident_id));
    if (builder.ties.marks.count == 0 && call->request.call_id)
        tie_request(&builder);
    if (may_be_reply(call))
        ask(&builder, TIE_REPLY, reply_key(facts->origin));

    buffer_clear(&builder.text);
    buffer_move(&builder.text, call->arena);
    return builder.ties;
}
