/*
 * Splits a body into its innermost parts, through multiparts, message/cpim and any coding. The
 * body is never changed: a part points into it, or into the arena if it had to be decoded.
 */
#pragma once

#include "formats/findings.h"

#define MIME_ACCEPTED_ENCODINGS "identity, deflate, gzip"

/* Content, with the values of the header fields that describe it. */
struct mime_entity {
    struct span type;
    struct span id;
    struct span transfer_encoding;
    struct span encoding;
    struct span content;
};

struct mime_part {
    const char *name;    /* for findings: "The body", "Body part 2" */
    const char *type;    /* without parameters; NULL if there is none */
    const char *charset; /* or NULL */
    const char *id;      /* without angle brackets, or NULL */
    struct span content; /* never blank */
};

struct mime_body {
    LIST_OF(struct mime_part) parts;
    bool too_large;        /* once decompressed */
    bool unknown_encoding; /* of the body as a whole */
};

struct mime_body mime_read(struct findings *findings, struct mime_entity body);
