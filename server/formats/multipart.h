/* One level of RFC 2046's multipart syntax, as senders bend it. For mime.c alone. */
#pragma once

#include "formats/mime.h"

struct multipart {
    struct findings *findings;
    const char *delimiter; /* "--" and the boundary */
    struct span rest;
    bool ended;
};

/* False if the entity is no multipart, whatever its label says. */
bool multipart_open(struct multipart *multipart, struct findings *findings,
                    struct mime_entity entity);

/* Gives the next part, headers and all. */
bool multipart_next(struct multipart *multipart, struct span *bytes);

/* Separates a part's headers from its content. */
struct mime_entity multipart_entity(struct findings *findings, struct span bytes);
