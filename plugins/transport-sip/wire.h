/* A non-blocking stream socket, with or without TLS. The handshake happens within the first reads.
 */
#pragma once

#include "sip.h"

struct wire {
    int descriptor;
    SSL *tls;
    bool read_needs_write; /* TLS has something to send before it can read on */
    bool ended;            /* the peer has sent all that it will */
    bool broken;
};

/* TLS 1.2 or later with the configured certificate, or NULL having called the host's `fail`. */
SSL_CTX *wire_tls_context(const struct sip *sip, bool is_server);

/* Frees it, has the host's `fail` say why the option's file cannot be used, and returns NULL. */
SSL_CTX *wire_refuse_context(const struct sip *sip, SSL_CTX *context, const char *option);

/* Takes over the descriptor, also if it fails. `tls` may be NULL. */
bool wire_open(struct wire *wire, int descriptor, SSL_CTX *tls);
void wire_close(struct wire *wire);

/* Both return how many bytes were moved. With 0, the flags say whether more can ever be. */
size_t wire_read(struct wire *wire, char *place, size_t room);
size_t wire_write(struct wire *wire, bytes data);

bool wire_is_handshaking(const struct wire *wire);
bool wire_has_unread_input(const struct wire *wire);

/* Says that we will send no more. What is read after this is not decrypted. */
void wire_finish(struct wire *wire);
