/* What goes into a call's body, the header field that points to each, and the body they make. */
#pragma once

#include "base/pair.h"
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

/* With a Content-ID that no other document has. */
struct document document_new(struct arena *arena, struct span content, enum document_kind kind);
struct document document_of_text(const char *text);

/* A pointer alone: to "cap" or another type of data, or with NULL to a location. */
struct document document_by_uri(struct arena *arena, const char *uri, const char *type);

/* A document of a call, as it came. */
struct original {
    enum document_kind kind;
    struct span content;
    const char *charset;    /* that its sender declared, or NULL */
    const char *data_type;  /* for DOCUMENT_DATA */
    const char *other_type; /* the media type of data that is no XML */
    size_t number;          /* as a location's `document` */
};

struct document document_of_original(struct arena *arena, const struct original *original);

typedef LIST_OF(struct document) document_list;

/* A request's content, and the headers that describe it. */
struct parcel {
    pair_list headers;
    struct span body;
};

void parcel_add_header(struct parcel *parcel, struct arena *arena, const char *name,
                       const char *value);

/* Makes the documents its multipart body. */
void parcel_pack(struct parcel *parcel, struct arena *arena, const document_list *documents);

/* 24 hexadecimal digits. */
const char *random_word(struct arena *arena);

#define ANONYMOUS_URI "sip:anonymous@anonymous.invalid"

/* Whether it is a URI that can stand between angle brackets. NULL is not. */
bool fits_in_header(const char *uri);
