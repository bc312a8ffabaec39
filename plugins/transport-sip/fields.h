/* The header fields that a server must understand, read by libosip2 once they are mended. */
#pragma once

#include "message.h"

/* Before any other function here. */
void fields_init(void);

/* Takes the next item of a list; a separator within quotes or angle brackets does not count. */
bytes field_take(bytes *rest, char separator);

struct via {
    bytes text; /* the topmost value as it was sent */
    bool is_readable;
    bool was_mended;
    char host[256];
    uint16_t port; /* 0 if there is none */
    bool has_rport;
};

struct via via_read_top(const struct message *message);

/* A From or To field. */
struct party {
    bytes uri; /* as it was sent */
    bool has_tag;
};

struct party party_read(bytes field);
bool party_is_readable(bytes field);

bool is_uri(const char *text);
