/* An Authorization header of the Digest scheme (RFC 3261 section 22.4, RFC 8760). */
#pragma once

#include "common/bytes.h"

enum digest_field {
    USERNAME,
    REALM,
    NONCE,
    URI,
    RESPONSE,
    ALGORITHM,
    QOP,
    COUNT,
    CLIENT_NONCE,
    FIELD_COUNT
};

/* An absent field is empty, except the algorithm, which is then MD5. */
struct authorization {
    char fields[FIELD_COUNT][300];
};

/* False if it is of another scheme, or a value is too long. */
bool authorization_read(struct authorization *authorization, const char *header);

/* Whether its response is the one that H(A1) gives for a MESSAGE. */
bool authorization_matches(const struct authorization *authorization, const char *secret);
