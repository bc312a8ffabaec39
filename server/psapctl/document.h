/* A file that goes into a call's body, and the header field that points to it. */
#pragma once

#include "formats/xml.h"

struct document {
    struct span content;
    const char *media_type;
    const char *pointer_name; /* Call-Info or Geolocation */
    const char *pointer_value;
    const char *content_id; /* in angle brackets */
};

enum document_kind {
    DOCUMENT_ALERT,
    DOCUMENT_LOCATION,
    DOCUMENT_DATA,
};

/* NULL if there is no XML in it. */
const struct xml_element *document_root(struct arena *arena, struct span content);

/* By its root element. What is neither a location nor data is taken for an alert. */
enum document_kind document_kind_of(struct arena *arena, struct span content);

struct document document_describe(struct arena *arena, struct span content, enum document_kind kind,
                                  const char *content_id);
