#include "trust.h"

#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>

#include "address.h"

/* RFC 5922 section 7.1. */
static bool has_domain_uri(const X509 *certificate, const char *name)
{
    GENERAL_NAMES *names = X509_get_ext_d2i(certificate, NID_subject_alt_name, NULL, NULL);
    bool is_found = false;

    for (int i = 0; i < sk_GENERAL_NAME_num(names); i++) {
        const GENERAL_NAME *each = sk_GENERAL_NAME_value(names, i);

        if (each->type != GEN_URI)
            continue;

        const ASN1_STRING *text = each->d.uniformResourceIdentifier;
        bytes uri = {(const char *)ASN1_STRING_get0_data(text), (size_t)ASN1_STRING_length(text)};
        is_found |=
            bytes_are_any_case(bytes_take(&uri, ':'), "sip") && bytes_are_any_case(uri, name);
    }
    GENERAL_NAMES_free(names);
    return is_found;
}

static int check_name(int is_sound, X509_STORE_CTX *chain)
{
    const SSL *tls = X509_STORE_CTX_get_ex_data(chain, SSL_get_ex_data_X509_STORE_CTX_idx());
    const char *name = SSL_get_app_data(tls);
    X509 *own = X509_STORE_CTX_get0_cert(chain);

    if (!is_sound || X509_STORE_CTX_get_error_depth(chain) > 0)
        return is_sound;
    if (X509_check_host(own, name, 0, X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS, NULL) == 1 ||
        X509_check_ip_asc(own, name, 0) == 1 || has_domain_uri(own, name))
        return 1;
    X509_STORE_CTX_set_error(chain, X509_V_ERR_HOSTNAME_MISMATCH);
    return 0;
}

bool trust_load(struct sip *sip)
{
    const char *authorities = sip->host->option(sip->self, "ca_file");
    SSL_CTX *context = wire_tls_context(sip, false);

    if (!context)
        return false;
    if (authorities && SSL_CTX_load_verify_file(context, authorities) != 1) {
        wire_refuse_context(sip, context, "ca_file");
        return false;
    }

    /* The folder, whose certificates are read as they are needed. */
    if (!authorities)
        SSL_CTX_set_default_verify_dir(context);
    SSL_CTX_set_verify(context, SSL_VERIFY_PEER, check_name);
    SSL_CTX_free(sip->client_tls);
    sip->client_tls = context;
    return true;
}

bool trust_connect(struct sip *sip, struct wire *wire, const char *name)
{
    union address address;

    wire->tls = SSL_new(sip->client_tls);
    if (!wire->tls || SSL_set_fd(wire->tls, wire->descriptor) != 1)
        return false;
    SSL_set_app_data(wire->tls, (void *)name);
    SSL_set_connect_state(wire->tls);
    return address_read(&address, name, 0) || SSL_set_tlsext_host_name(wire->tls, (void *)name);
}

const char *trust_objection(const struct wire *wire)
{
    long result = wire->tls ? SSL_get_verify_result(wire->tls) : X509_V_OK;

    return result == X509_V_OK ? NULL : X509_verify_cert_error_string(result);
}
