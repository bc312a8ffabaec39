/* The `alert` of a call's JSON. */
#include "formats/call_json.h"

static void emit_resource(struct emitter *out, const struct cap_resource *resource)
{
    double size = resource->number ? (double)resource->content.size : resource->size;

    emit_object(out, NULL);
    emit_text(out, "description", resource->description);
    emit_text(out, "media_type", resource->media_type);
    emit_measure(out, "size", size);
    emit_text(out, "uri", resource->uri);
    emit_text(out, "digest", resource->digest);
    emit_id(out, "embedded", (int64_t)resource->number);
    emit_object_end(out);
}

static void emit_area(struct emitter *out, const struct cap_area *area)
{
    emit_object(out, NULL);
    emit_text(out, "description", area->description);
    emit_strings(out, "polygons", &area->polygons);
    emit_strings(out, "circles", &area->circles);
    emit_pairs(out, "geocodes", &area->geocodes, "name", "value");
    emit_measure(out, "altitude_m", area->altitude);
    emit_measure(out, "ceiling_m", area->ceiling);
    emit_object_end(out);
}

static void emit_info(struct emitter *out, const struct cap_info *info)
{
    emit_object(out, NULL);
    emit_text(out, "language", info->language);
    emit_strings(out, "categories", &info->categories);
    emit_text(out, "event", info->event);
    emit_strings(out, "response_types", &info->response_types);
    emit_text(out, "urgency", info->urgency);
    emit_text(out, "severity", info->severity);
    emit_text(out, "certainty", info->certainty);
    emit_text(out, "audience", info->audience);
    emit_pairs(out, "event_codes", &info->event_codes, "name", "value");
    emit_stated_time(out, "effective", info->effective);
    emit_stated_time(out, "onset", info->onset);
    emit_stated_time(out, "expires", info->expires);
    emit_text(out, "sender_name", info->sender_name);
    emit_text(out, "headline", info->headline);
    emit_text(out, "description", info->description);
    emit_text(out, "instruction", info->instruction);
    emit_text(out, "web", info->web);
    emit_text(out, "contact", info->contact);
    emit_pairs(out, "parameters", &info->parameters, "name", "value");
    emit_array(out, "resources");
    for (size_t i = 0; i < info->resources.count; i++)
        emit_resource(out, &info->resources.items[i]);
    emit_array_end(out);
    emit_array(out, "areas");
    for (size_t i = 0; i < info->areas.count; i++)
        emit_area(out, &info->areas.items[i]);
    emit_array_end(out);
    emit_object_end(out);
}

static void emit_reference(struct emitter *out, const struct cap_reference *reference)
{
    emit_object(out, NULL);
    emit_text(out, "sender", reference->sender);
    emit_text(out, "identifier", reference->identifier);
    emit_stated_time(out, "sent", reference->sent);
    emit_object_end(out);
}

void emit_alert(struct emitter *out, const char *key, const struct alert *alert)
{
    emit_object(out, key);
    emit_text(out, "version", alert->version);
    emit_boolean(out, "salvaged", alert->salvaged);
    emit_text(out, "identifier", alert->identifier);
    emit_text(out, "sender", alert->sender);
    emit_stated_time(out, "sent", alert->sent);
    emit_text(out, "status", alert->status);
    emit_text(out, "msg_type", alert->msg_type);
    emit_text(out, "source", alert->source);
    emit_text(out, "scope", alert->scope);
    emit_text(out, "restriction", alert->restriction);
    emit_strings(out, "addresses", &alert->addresses);
    emit_strings(out, "codes", &alert->codes);
    emit_text(out, "note", alert->note);
    emit_strings(out, "incidents", &alert->incidents);
    emit_array(out, "references");
    for (size_t i = 0; i < alert->references.count; i++)
        emit_reference(out, &alert->references.items[i]);
    emit_array_end(out);
    emit_array(out, "info");
    for (size_t i = 0; i < alert->infos.count; i++)
        emit_info(out, &alert->infos.items[i]);
    emit_array_end(out);
    emit_object_end(out);
}
