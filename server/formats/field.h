/* The syntax that MIME, SIP and HTTP header fields share: lists, parameters, bracketed URIs. */
#pragma once

#include "base/arena.h"

/* Takes the next item of a list; a separator within quotes or angle brackets does not count. */
struct span field_take_item(struct span *rest, char separator);

/* What stands before the parameters. */
struct span field_value(struct span field);

/* A parameter's value without its quotes; empty if there is none. */
struct span field_parameter(struct span field, const char *name);

/* The URI of `"Name" <uri>;parameters`, or of `uri;parameters`. */
struct span field_uri(struct span field);

/* The Content-ID that a cid: URI names (RFC 2392), or that stands bare. NULL for another scheme. */
const char *field_content_id(struct arena *arena, struct span uri);
