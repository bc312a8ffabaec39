/* The parts of an xCard (RFC 6351) that help a call taker to reach someone. */
#pragma once

#include "base/pair.h"
#include "formats/xml.h"

struct contact {
    const char *name;
    const char *organization;
    const char *address;
    const char *url;
    const char *note;
    pair_list phones; /* the kind, such as "work, voice" or NULL, and the number or URI */
    string_list emails;
    string_list languages;
};

struct contact xcard_read(struct arena *arena, const struct xml_element *vcard);
