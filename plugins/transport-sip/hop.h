/* A next hop, as its sip: or sips: URI names it. */
#pragma once

#include "sip.h"

enum protocol { ANY_PROTOCOL, UDP, TCP, TLS };

enum { NAME_SIZE = 256, URI_SIZE = 1024 };

struct hop {
    char uri[URI_SIZE];
    char host[NAME_SIZE];
    uint16_t port; /* 0 if there is none */
    enum protocol protocol;
    bool is_secure; /* sips:, which never goes without TLS */
    bool routes_loosely;
};

/* False if it is no such URI, or names a transport that we lack. Its headers are left out. */
bool hop_read(struct hop *hop, bytes uri);

/* As in a Via. */
const char *protocol_name(enum protocol protocol);
