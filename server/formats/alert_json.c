/* The `alert` of a call's JSON. */
#include "formats/call_json.h"

static json_t *resource_json(const struct cap_resource *resource)
{
    double size = resource->number ? (double)resource->content.size : resource->size;
    const struct member members[] = {
        {"description", json_text(resource->description)},
        {"media_type", json_text(resource->media_type)},
        {"size", json_measure(size)},
        {"uri", json_text(resource->uri)},
        {"digest", json_text(resource->digest)},
        {"embedded", json_id((int64_t)resource->number)},
    };

    return JSON_OBJECT_OF(members);
}

static json_t *area_json(const struct cap_area *area)
{
    const struct member members[] = {
        {"description", json_text(area->description)},
        {"polygons", json_strings(&area->polygons)},
        {"circles", json_strings(&area->circles)},
        {"geocodes", pairs_json(&area->geocodes, "name", "value")},
        {"altitude_m", json_measure(area->altitude)},
        {"ceiling_m", json_measure(area->ceiling)},
    };

    return JSON_OBJECT_OF(members);
}

static json_t *info_json(const struct cap_info *info)
{
    json_t *resources = json_array();
    json_t *areas = json_array();

    for (size_t i = 0; i < info->resources.count; i++)
        resources = json_append(resources, resource_json(&info->resources.items[i]));
    for (size_t i = 0; i < info->areas.count; i++)
        areas = json_append(areas, area_json(&info->areas.items[i]));

    const struct member members[] = {
        {"language", json_text(info->language)},
        {"categories", json_strings(&info->categories)},
        {"event", json_text(info->event)},
        {"response_types", json_strings(&info->response_types)},
        {"urgency", json_text(info->urgency)},
        {"severity", json_text(info->severity)},
        {"certainty", json_text(info->certainty)},
        {"audience", json_text(info->audience)},
        {"event_codes", pairs_json(&info->event_codes, "name", "value")},
        {"effective", json_stated_time(info->effective)},
        {"onset", json_stated_time(info->onset)},
        {"expires", json_stated_time(info->expires)},
        {"sender_name", json_text(info->sender_name)},
        {"headline", json_text(info->headline)},
        {"description", json_text(info->description)},
        {"instruction", json_text(info->instruction)},
        {"web", json_text(info->web)},
        {"contact", json_text(info->contact)},
        {"parameters", pairs_json(&info->parameters, "name", "value")},
        {"resources", resources},
        {"areas", areas},
    };
    return JSON_OBJECT_OF(members);
}

static json_t *reference_json(const struct cap_reference *reference)
{
    return json_pack("{s:s?, s:s, s:o}", "sender", reference->sender, "identifier",
                     reference->identifier, "sent", json_stated_time(reference->sent));
}

json_t *alert_json(const struct alert *alert)
{
    json_t *references = json_array();
    json_t *infos = json_array();

    for (size_t i = 0; i < alert->references.count; i++)
        references = json_append(references, reference_json(&alert->references.items[i]));
    for (size_t i = 0; i < alert->infos.count; i++)
        infos = json_append(infos, info_json(&alert->infos.items[i]));

    const struct member members[] = {
        {"version", json_text(alert->version)},
        {"salvaged", json_boolean(alert->salvaged)},
        {"identifier", json_text(alert->identifier)},
        {"sender", json_text(alert->sender)},
        {"sent", json_stated_time(alert->sent)},
        {"status", json_text(alert->status)},
        {"msg_type", json_text(alert->msg_type)},
        {"source", json_text(alert->source)},
        {"scope", json_text(alert->scope)},
        {"restriction", json_text(alert->restriction)},
        {"addresses", json_strings(&alert->addresses)},
        {"codes", json_strings(&alert->codes)},
        {"note", json_text(alert->note)},
        {"incidents", json_strings(&alert->incidents)},
        {"references", references},
        {"info", infos},
    };
    return JSON_OBJECT_OF(members);
}
