#include "wire.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <unistd.h>

SSL_CTX *wire_refuse_context(const struct sip *sip, SSL_CTX *context, const char *option)
{
    unsigned long code = ERR_peek_error();
    const char *reason =
        ERR_SYSTEM_ERROR(code) ? strerror(ERR_GET_REASON(code)) : ERR_reason_error_string(code);

    sip->host->fail(sip->self, "cannot use %s, %s: %s", option,
                    sip->host->option(sip->self, option),
                    reason ? reason : "it is not in PEM form");
    ERR_clear_error();
    SSL_CTX_free(context);
    return NULL;
}

/* Strangers may call. What a client's certificate is worth is for an identity plugin to say. */
static int accept_any_certificate(X509_STORE_CTX *chain, void *context)
{
    (void)chain;
    (void)context;
    return 1;
}

/* A resumed session would have lost the client's chain, so none is. */
static void ask_for_certificates(SSL_CTX *context)
{
    SSL_CTX_set_verify(context, SSL_VERIFY_PEER, NULL);
    SSL_CTX_set_cert_verify_callback(context, accept_any_certificate, NULL);
    SSL_CTX_set_session_cache_mode(context, SSL_SESS_CACHE_OFF);
    SSL_CTX_set_options(context, SSL_OP_NO_TICKET);
    SSL_CTX_set_num_tickets(context, 0);
}

/* Returns the option that cannot be used, or NULL. */
static const char *show_certificate(SSL_CTX *context, const char *certificate, const char *key)
{
    if (SSL_CTX_use_certificate_chain_file(context, certificate) != 1)
        return "tls_cert";

    /* An empty passphrase, or OpenSSL would ask the terminal for one. */
    SSL_CTX_set_default_passwd_cb_userdata(context, (void *)"");
    if (SSL_CTX_use_PrivateKey_file(context, key, SSL_FILETYPE_PEM) != 1 ||
        SSL_CTX_check_private_key(context) != 1)
        return "tls_key";
    return NULL;
}

SSL_CTX *wire_tls_context(const struct sip *sip, bool is_server)
{
    const char *certificate = sip->host->option(sip->self, "tls_cert");
    const char *key = sip->host->option(sip->self, "tls_key");

    if ((is_server || certificate || key) && !(certificate && key)) {
        sip->host->fail(sip->self, "\"tls\" needs both \"tls_cert\" and \"tls_key\"");
        return NULL;
    }

    SSL_CTX *context = SSL_CTX_new(is_server ? TLS_server_method() : TLS_client_method());
    if (!context) {
        sip->host->fail(sip->self, "out of memory");
        return NULL;
    }

    const char *unusable = certificate ? show_certificate(context, certificate, key) : NULL;
    if (unusable)
        return wire_refuse_context(sip, context, unusable);
    if (is_server)
        ask_for_certificates(context);

    /* Content-Length shows where a message ends, so a missing close_notify cuts nothing unseen. */
    SSL_CTX_set_min_proto_version(context, TLS1_2_VERSION);
    SSL_CTX_set_options(context, SSL_OP_NO_RENEGOTIATION | SSL_OP_IGNORE_UNEXPECTED_EOF);
    SSL_CTX_set_mode(context, SSL_MODE_ENABLE_PARTIAL_WRITE | SSL_MODE_ACCEPT_MOVING_WRITE_BUFFER |
                                  SSL_MODE_RELEASE_BUFFERS);
    return context;
}

bool wire_open(struct wire *wire, int descriptor, SSL_CTX *tls)
{
    const int on = 1;

    *wire = (struct wire){.descriptor = descriptor};
    setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    if (!tls)
        return true;
    wire->tls = SSL_new(tls);
    if (!wire->tls || SSL_set_fd(wire->tls, descriptor) != 1)
        return false;
    SSL_set_accept_state(wire->tls);
    return true;
}

void wire_close(struct wire *wire)
{
    SSL_free(wire->tls);
    if (wire->descriptor >= 0)
        close(wire->descriptor);
    *wire = (struct wire){.descriptor = -1, .ended = true, .broken = true};
}

static size_t plain_result(struct wire *wire, ssize_t result)
{
    wire->broken |= result < 0 && errno != EAGAIN && errno != EINTR;
    return result > 0 ? (size_t)result : 0;
}

static int tls_failure(struct wire *wire, int result)
{
    int reason = SSL_get_error(wire->tls, result);

    wire->ended |= reason == SSL_ERROR_ZERO_RETURN;
    wire->broken |= reason == SSL_ERROR_SSL || reason == SSL_ERROR_SYSCALL;
    ERR_clear_error();
    return reason;
}

/* `room` holds a whole TLS record, so nothing stays inside OpenSSL where no watch would see it. */
size_t wire_read(struct wire *wire, char *place, size_t room)
{
    size_t count = 0;

    if (!wire->tls) {
        ssize_t result = recv(wire->descriptor, place, room, 0);

        wire->ended |= result == 0;
        return plain_result(wire, result);
    }

    int result = SSL_read_ex(wire->tls, place, room, &count);
    wire->read_needs_write = result != 1 && tls_failure(wire, result) == SSL_ERROR_WANT_WRITE;
    return count;
}

size_t wire_write(struct wire *wire, bytes data)
{
    size_t count = 0;

    if (!wire->tls)
        return plain_result(wire, send(wire->descriptor, data.data, data.size, MSG_NOSIGNAL));

    int result = SSL_write_ex(wire->tls, data.data, data.size, &count);
    if (result != 1 && tls_failure(wire, result) == SSL_ERROR_ZERO_RETURN)
        wire->broken = true;
    return count;
}

bool wire_is_handshaking(const struct wire *wire)
{
    return wire->tls && !SSL_is_init_finished(wire->tls);
}

bool wire_has_unread_input(const struct wire *wire)
{
    char byte;

    return recv(wire->descriptor, &byte, 1, MSG_PEEK) > 0;
}

void wire_finish(struct wire *wire)
{
    if (wire->tls && !wire_is_handshaking(wire))
        SSL_shutdown(wire->tls);
    ERR_clear_error();
    SSL_free(wire->tls);
    wire->tls = NULL;
    wire->read_needs_write = false;
    shutdown(wire->descriptor, SHUT_WR);
}
