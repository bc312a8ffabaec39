/* X.509 for the identity plugins: only the admin's authorities count, never the system's. */
#pragma once

#include <openssl/x509.h>

#include "common/bytes.h"

#define CA_FILE_OPTION                                                                             \
    {                                                                                              \
        .name = "ca_file", .type = PSAPD_PATH,                                                     \
        .help = "The PEM certificates of the only authorities that are believed."                  \
    }

/* From the option ca_file, or NULL having called the host's `fail`. */
X509_STORE *authorities_load(const struct psapd_host *host, psapd_plugin *self);

/* The rest may run on any thread. A chain begins with the certificate that it is about. */
typedef STACK_OF(X509) certificate_chain;

/* Adds each certificate of a run of DER, or of PEM. False if one is damaged, or there are too many.
 */
bool chain_add_der(certificate_chain *chain, bytes der);
bool chain_add_pem(certificate_chain *chain, bytes pem);
void chain_free(certificate_chain *chain);

/*
 * NULL if it leads to an authority and is valid now, and it is then that very path; else why not.
 * `purpose` is OpenSSL's, or 0.
 */
const char *chain_fault(X509_STORE *authorities, certificate_chain *chain, int purpose);

/* Whether it names this identity, or its domain. No wildcard counts (RFC 5922 section 7.2). */
bool certificate_covers(X509 *certificate, const char *identity);
