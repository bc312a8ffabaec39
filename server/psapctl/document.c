#include "psapctl/document.h"

#include "formats/charset.h"
#include "formats/data.h"
#include "formats/pidf.h"

const struct xml_element *document_root(struct arena *arena, struct span content)
{
    struct findings unheeded = {.arena = arena};

    return xml_read(&unheeded, "", charset_decode(&unheeded, "", content, NULL)).root;
}

static const char *data_type_of(struct arena *arena, const struct xml_element *root)
{
    return root ? data_type_named(arena, root->name) : NULL;
}

enum document_kind document_kind_of(struct arena *arena, struct span content)
{
    const struct xml_element *root = document_root(arena, content);

    if (pidf_recognise(root))
        return DOCUMENT_LOCATION;
    return data_type_of(arena, root) ? DOCUMENT_DATA : DOCUMENT_ALERT;
}

struct document document_describe(struct arena *arena, struct span content, enum document_kind kind,
                                  const char *content_id)
{
    struct document document = {.content = content,
                                .content_id = arena_format(arena, "<%s>", content_id)};

    if (kind == DOCUMENT_LOCATION) {
        document.media_type = "application/pidf+xml";
        document.pointer_name = "Geolocation";
        document.pointer_value = arena_format(arena, "<cid:%s>", content_id);
        return document;
    }

    const char *type =
        kind == DOCUMENT_DATA ? data_type_of(arena, document_root(arena, content)) : "cap";
    document.media_type =
        arena_format(arena, "application/" DATA_PREFIX "%s+xml", span_of(type).data);
    document.pointer_name = "Call-Info";
    document.pointer_value =
        arena_format(arena, "<cid:%s>;purpose=" DATA_PREFIX "%s", content_id, span_of(type).data);
    return document;
}
