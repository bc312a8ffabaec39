#include "formats/data_writer.h"

#include "formats/xml_writer.h"

#define NAMESPACE "urn:ietf:params:xml:ns:EmergencyCallData:"

struct span provider_info_write(struct arena *arena, const struct provider *provider)
{
    struct xml_writer xml =
        xml_begin(arena, "EmergencyCallData.ProviderInfo", NAMESPACE "ProviderInfo");

    xml_add_leaf(&xml, "DataProviderReference", provider->reference);
    xml_add_leaf(&xml, "DataProviderString", provider->name);
    xml_add_leaf(&xml, "TypeOfProvider", provider->type);
    xml_add_leaf(&xml, "ContactURI", provider->contact);
    xml_add_leaf(&xml, "Language", "en");
    return xml_finish(&xml);
}

struct span comments_write(struct arena *arena, const struct provider *provider,
                           const string_list *comments)
{
    struct xml_writer xml = xml_begin(arena, "EmergencyCallData.Comment", NAMESPACE "Comment");

    xml_add_leaf(&xml, "DataProviderReference", provider->reference);
    for (size_t i = 0; i < comments->count; i++)
        xml_add_leaf(&xml, "Comment", comments->items[i]);
    return xml_finish(&xml);
}
