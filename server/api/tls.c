#include "api/tls.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "base/file.h"

enum { CHAIN_LIMIT = 16 };

/* An older one is kept, since a handshake may still be using it. */
struct credentials {
    gnutls_pcert_st chain[CHAIN_LIMIT];
    unsigned length;
    gnutls_privkey_t key;
    struct credentials *older;
};

static struct credentials *_Atomic current;

static void release(struct credentials *credentials)
{
    for (struct credentials *older; credentials; credentials = older) {
        older = credentials->older;
        while (credentials->length)
            gnutls_pcert_deinit(&credentials->chain[--credentials->length]);
        gnutls_privkey_deinit(credentials->key);
        free(credentials);
    }
}

static bool read_pem(struct arena *arena, const struct options *http, const char *name,
                     gnutls_datum_t *pem, struct error *error)
{
    const char *path = option_text(http, name);
    struct span content;

    if (!path) {
        error_set(error, "is missing: HTTPS needs both tls_cert and tls_key");
        return option_blame(http, name, error);
    }
    if (!file_read(arena, path, MIB, &content, error))
        return option_unusable(http, name, error);
    *pem = (gnutls_datum_t){(unsigned char *)content.data, (unsigned)content.size};
    return true;
}

static bool are_a_pair(const gnutls_datum_t *chain, const gnutls_datum_t *key)
{
    gnutls_certificate_credentials_t trial;

    if (gnutls_certificate_allocate_credentials(&trial) < 0)
        return false;

    int status = gnutls_certificate_set_x509_key_mem(trial, chain, key, GNUTLS_X509_FMT_PEM);
    gnutls_certificate_free_credentials(trial);
    return status >= 0;
}

static bool import(struct credentials *credentials, const gnutls_datum_t *chain,
                   const gnutls_datum_t *key)
{
    unsigned length = CHAIN_LIMIT;

    if (!are_a_pair(chain, key) ||
        gnutls_pcert_list_import_x509_raw(credentials->chain, &length, chain, GNUTLS_X509_FMT_PEM,
                                          0) < 0)
        return false;
    credentials->length = length;
    return gnutls_privkey_init(&credentials->key) >= 0 &&
           gnutls_privkey_import_x509_raw(credentials->key, key, GNUTLS_X509_FMT_PEM, NULL, 0) >= 0;
}

bool tls_load(const struct options *http, struct error *error)
{
    struct credentials *credentials = calloc(1, sizeof *credentials);
    struct arena *arena = arena_new();
    gnutls_datum_t chain;
    gnutls_datum_t key;

    error_no_memory(error);
    bool is_read = credentials && arena && read_pem(arena, http, "tls_cert", &chain, error) &&
                   read_pem(arena, http, "tls_key", &key, error);
    bool is_loaded = is_read && import(credentials, &chain, &key);
    arena_free(arena);

    if (is_loaded) {
        credentials->older = current;
        current = credentials;
        return true;
    }
    release(credentials);
    if (!is_read)
        return false;
    error_set(error, "are tls_cert and tls_key a PEM certificate and its key?");
    return option_unusable(http, "tls_cert", error);
}

void tls_release(void)
{
    release(current);
    current = NULL;
}

int tls_choose_certificate(gnutls_session_t session, const gnutls_datum_t *authorities,
                           int authority_count, const gnutls_pk_algorithm_t *algorithms,
                           int algorithm_count, gnutls_pcert_st **chain, unsigned *length,
                           gnutls_privkey_t *key)
{
    struct credentials *credentials = current;

    (void)session;
    (void)authorities;
    (void)authority_count;
    (void)algorithms;
    (void)algorithm_count;
    *chain = credentials->chain;
    *length = credentials->length;
    *key = credentials->key;
    return 0;
}
