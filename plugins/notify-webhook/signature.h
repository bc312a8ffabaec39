/* The symmetric signatures of Standard Webhooks: HMAC-SHA256 of "id.timestamp.body". */
#pragma once

#include "common/bytes.h"

enum { SIGNATURE_SIZE = 48 };

/* "whsec_" and 24 to 64 bytes in base64. */
bool secret_is_sound(const char *secret);

/* Writes "v1," and the signature. The secret must be sound. */
void signature_write(char signature[SIGNATURE_SIZE], const char *secret, const char *id,
                     const char *timestamp, bytes body);
