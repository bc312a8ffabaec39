/*
 * Additional data (RFC 7852), crash data (RFC 8148) and any other block, all read the same way:
 * each value becomes a field named by its path, and each xCard a contact.
 */
#pragma once

#include "base/pair.h"
#include "formats/xcard.h"

#define DATA_PREFIX "EmergencyCallData."

struct data_block {
    const char *type; /* the name after "EmergencyCallData.", in its registered spelling */
    pair_list fields;
    LIST_OF(struct contact) contacts;
};

typedef LIST_OF(struct data_block) data_list;

/* The block's type as a Call-Info purpose, a media type or a root element gives it, or NULL. */
const char *data_type_named(struct arena *arena, const char *name);

struct data_block data_read_xml(struct findings *findings, const char *type,
                                const struct xml_element *root);

/* A block that is no XML: JSON is read like XML, text is one field, and other bytes are hex. */
struct data_block data_read_other(struct findings *findings, const char *type, struct span bytes);
