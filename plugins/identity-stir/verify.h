/* Judges a passport by its certificate. Heavy work, for any thread. */
#pragma once

#include "common/certificates.h"
#include "identity-stir/passport.h"

struct evidence {
    X509_STORE *authorities;
    const char *carriers;
    const char *from_uri;
    bytes body;
};

/* `certificates` is PEM or DER. Returns whether they lead to an authority. */
bool passport_verify(struct passport *passport, bytes certificates,
                     const struct evidence *evidence);
