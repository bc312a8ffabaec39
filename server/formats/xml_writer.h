/* Writes XML, by libxml2. Failure is sticky, and fails the arena in the end. */
#pragma once

#include <libxml/xmlwriter.h>

#include "base/arena.h"

struct xml_writer {
    struct arena *arena;
    xmlBuffer *buffer;
    xmlTextWriter *writer;
};

/* Opens the root element. */
struct xml_writer xml_begin(struct arena *arena, const char *root, const char *namespace);
struct span xml_finish(struct xml_writer *xml);

void xml_open(struct xml_writer *xml, const char *name);
void xml_close(struct xml_writer *xml);

/* A character that XML forbids becomes a space. */
void xml_add_attribute(struct xml_writer *xml, const char *name, const char *value);
void xml_add_text(struct xml_writer *xml, const char *text);

/* An element that holds only text. With NULL, nothing. */
void xml_add_leaf(struct xml_writer *xml, const char *name, const char *text);

/* With no exponent, which CAP forbids, and to about a centimetre as a degree. */
const char *xml_number(struct arena *arena, double value);
