/*
 * Decides what each body part is: by the cid: URI that names it, then by its media type, then by
 * its root element. No label makes a part into something that its content plainly is not.
 */
#pragma once

#include "formats/document.h"
#include "formats/mime.h"
#include "intake/headers.h"

enum part_kind {
    PART_UNKNOWN,
    PART_ALERT,
    PART_LOCATION,
    PART_DATA,
    PART_TEXT,
};

struct part {
    struct mime_part mime;
    enum part_kind kind;
    const char *data_type;   /* for PART_DATA */
    struct span text;        /* the content in UTF-8 */
    struct xml_document xml; /* for an alert, a location or data */
};

typedef LIST_OF(struct part) part_list;

struct original part_original(const struct part *part, enum document_kind kind, size_t number);

/* Those that a pointer names come first, in the pointers' order. */
part_list parts_identify(struct findings *findings, const struct mime_body *body,
                         const pointer_list *pointers);

/* A fetched document, which is taken to be what it was fetched for. */
struct part part_of_document(struct findings *findings, const struct fetch *fetch);
