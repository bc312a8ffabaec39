/*
 * The certificate of the HTTPS server, which can be replaced while it serves. There is one for the
 * process, since GnuTLS gives its callback no context.
 */
#pragma once

#include <gnutls/abstract.h>

#include "base/options.h"

/* From the options tls_cert and tls_key. On failure the one before stays. */
bool tls_load(const struct options *http, struct error *error);

/* Only once the server has stopped. */
void tls_release(void);

gnutls_certificate_retrieve_function2 tls_choose_certificate;
