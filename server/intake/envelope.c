#include "intake/envelope.h"

#include "base/text.h"
#include "formats/coding.h"

static void gather(struct arena *arena, const struct xml_element *element, struct buffer *alerts)
{
    XML_EACH_CHILD (child, element)
        gather(arena, child, alerts);
    if (element->child || (!xml_is(element, "content") && !xml_is(element, "contentData")))
        return;

    struct span text = xml_text(element);
    if (xml_is(element, "contentData"))
        text = span_trim(text_from_file(arena, coding_base64(arena, text)));
    if (span_starts_with(text, "<?xml"))
        span_take_until(&text, '>');
    if (span_ends_with(text, "alert>"))
        buffer_add(alerts, text);
}

struct span envelope_unpack(struct arena *arena, const struct xml_element *root)
{
    struct buffer alerts = {0};

    gather(arena, root, &alerts);

    struct span found = buffer_move(&alerts, arena);
    if (found.size == 0)
        return found;
    return span_of(arena_format(arena, "<%s>%s</%s>", root->name, found.data, root->name));
}
