/*
 * XML as senders write it, read into a small tree in the findings' arena. No DTD is ever read, and
 * no entity is expanded or loaded. Names match without their prefix and in any letter case.
 */
#pragma once

#include "formats/findings.h"

struct xml_attribute {
    const char *name;
    const char *namespace;
    const char *value;
};

struct xml_element {
    const char *name;
    const char *namespace; /* NULL if there is none, or the prefix was not declared */
    struct span text;      /* of the element and everything within it */
    struct xml_attribute *attributes;
    size_t attribute_count;
    struct xml_element *child;
    struct xml_element *next;
    bool has_own_text; /* other than white space */
    bool cut_off;      /* the document ends inside it, so its text may be incomplete */
};

struct xml_document {
    const struct xml_element *root; /* NULL if nothing could be read */
    const char *fault;  /* NULL if it is well-formed; else `root` is what was salvaged */
    struct span markup; /* of the root, if it is well-formed */
    struct span rest;   /* what follows the root, if that is more than comments and white space */
};

/* `text` is UTF-8, from charset_decode(). `name` begins the findings. */
struct xml_document xml_read(struct findings *findings, const char *name, struct span text);

/* All of these take NULL for an element, and then find nothing. */
bool xml_is(const struct xml_element *element, const char *name);
const struct xml_element *xml_child(const struct xml_element *element, const char *name);
const struct xml_element *xml_find(const struct xml_element *element, const char *name);
const char *xml_attribute(const struct xml_element *element, const char *name);
struct span xml_text(const struct xml_element *element); /* trimmed */

/* The text on one line and of a label's length, or NULL if there is none. */
const char *xml_label(struct arena *arena, const struct xml_element *element);

#define XML_EACH_CHILD(each, parent)                                                               \
    for (const struct xml_element *each = (parent) ? (parent)->child : NULL; each;                 \
         each = each->next)
