#include "common/certificates.h"

#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/x509v3.h>

enum { CHAIN_LIMIT = 8, SECURITY_LEVEL = 2 /* 112 bits: no SHA-1, and no RSA below 2048 */ };

X509_STORE *authorities_load(const struct psapd_host *host, psapd_plugin *self)
{
    const char *path = host->option(self, "ca_file");
    X509_STORE *authorities = path ? X509_STORE_new() : NULL;

    if (authorities && X509_STORE_load_file(authorities, path) == 1)
        return authorities;
    if (path)
        host->fail(self, "ca_file, %s, cannot be read or holds no PEM certificate", path);
    else
        host->fail(self, "\"ca_file\" must name the authorities to believe");
    ERR_clear_error();
    X509_STORE_free(authorities);
    return NULL;
}

bool chain_add_der(certificate_chain *chain, bytes der)
{
    while (der.size) {
        const unsigned char *next = (const unsigned char *)der.data;
        X509 *certificate = d2i_X509(NULL, &next, (long)der.size);

        if (!certificate || sk_X509_num(chain) >= CHAIN_LIMIT ||
            !sk_X509_push(chain, certificate)) {
            X509_free(certificate);
            ERR_clear_error();
            return false;
        }
        der = bytes_after(der, (size_t)((const char *)next - der.data));
    }
    return true;
}

bool chain_add_pem(certificate_chain *chain, bytes pem)
{
    BIO *input = BIO_new_mem_buf(pem.data, (int)pem.size);
    bool is_whole = input != NULL;

    for (X509 *next; is_whole && (next = PEM_read_bio_X509(input, NULL, NULL, ""));) {
        is_whole = sk_X509_num(chain) < CHAIN_LIMIT && sk_X509_push(chain, next);
        if (!is_whole)
            X509_free(next);
    }
    BIO_free(input);
    ERR_clear_error();
    return is_whole && sk_X509_num(chain) > 0;
}

void chain_free(certificate_chain *chain)
{
    sk_X509_pop_free(chain, X509_free);
}

static bool replace_chain(certificate_chain *chain, certificate_chain *verified)
{
    while (sk_X509_num(chain) > 1)
        X509_free(sk_X509_pop(chain));
    for (int i = 1; i < sk_X509_num(verified); i++) {
        if (!X509_add_cert(chain, sk_X509_value(verified, i), X509_ADD_FLAG_UP_REF))
            return false;
    }
    return true;
}

const char *chain_fault(X509_STORE *authorities, certificate_chain *chain, int purpose)
{
    X509_STORE_CTX *context = sk_X509_num(chain) > 0 ? X509_STORE_CTX_new() : NULL;
    const char *fault = "there is none that can be read";

    if (context && X509_STORE_CTX_init(context, authorities, sk_X509_value(chain, 0), chain) == 1) {
        X509_VERIFY_PARAM_set_auth_level(X509_STORE_CTX_get0_param(context), SECURITY_LEVEL);
        X509_STORE_CTX_set_flags(context, X509_V_FLAG_PARTIAL_CHAIN);
        if (purpose)
            X509_STORE_CTX_set_purpose(context, purpose);
        fault = X509_verify_cert(context) == 1
                    ? NULL
                    : X509_verify_cert_error_string(X509_STORE_CTX_get_error(context));
    }
    if (!fault && !replace_chain(chain, X509_STORE_CTX_get0_chain(context)))
        fault = "out of memory";
    X509_STORE_CTX_free(context);
    ERR_clear_error();
    return fault;
}

struct party {
    bytes user; /* empty for a domain */
    bytes host;
};

/* "sip:user@host:port;parameters", "user@host" or "host". */
static struct party party_of(bytes text)
{
    struct party party = {bytes_of(""), text};

    if (bytes_begin_any_case(text, "sip:") || bytes_begin_any_case(text, "sips:"))
        bytes_take(&text, ':');
    else if (bytes_contain(text, ':'))
        return party; /* another scheme, which must match whole */
    if (bytes_contain(text, '@'))
        party.user = bytes_take(&text, '@');
    text = bytes_take(&text, ';');
    party.host = bytes_begin_any_case(text, "[") ? text : bytes_take(&text, ':');
    return party;
}

static bool name_covers(const ASN1_STRING *name, struct party identity)
{
    struct party named = party_of(
        (bytes){(const char *)ASN1_STRING_get0_data(name), (size_t)ASN1_STRING_length(name)});

    if (named.host.size == 0 || named.host.size != identity.host.size ||
        bytes_contain(named.host, '\0') ||
        strncasecmp(named.host.data, identity.host.data, named.host.size) != 0)
        return false;
    return named.user.size == 0 ||
           (named.user.size == identity.user.size &&
            memcmp(named.user.data, identity.user.data, named.user.size) == 0);
}

/* The common name counts only where there are no alternative names (RFC 5922 section 7.1). */
bool certificate_covers(X509 *certificate, const char *identity)
{
    GENERAL_NAMES *names = X509_get_ext_d2i(certificate, NID_subject_alt_name, NULL, NULL);
    const X509_NAME *subject = X509_get_subject_name(certificate);
    int common_name = X509_NAME_get_index_by_NID(subject, NID_commonName, -1);
    struct party party = party_of(bytes_of(identity));
    bool covers =
        !names && common_name >= 0 &&
        name_covers(X509_NAME_ENTRY_get_data(X509_NAME_get_entry(subject, common_name)), party);

    for (int i = 0; i < sk_GENERAL_NAME_num(names); i++) {
        const GENERAL_NAME *name = sk_GENERAL_NAME_value(names, i);

        if (name->type == GEN_DNS || name->type == GEN_URI || name->type == GEN_EMAIL)
            covers |= name_covers(name->d.ia5, party);
    }
    GENERAL_NAMES_free(names);
    return covers;
}
