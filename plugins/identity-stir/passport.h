/*
 * One value of an Identity header (RFC 8224 and 8225), read and compared with its request. All
 * that needs the certificate is left to verify.h.
 */
#pragma once

#include "common/bytes.h"
#include "identity-stir/party.h"

enum { SIGNATURE_SIZE = 64, READING_LIMIT = 6, INFO_SIZE = 2049 };

/* What the request itself says. */
struct signalling {
    struct party from;
    struct party asserted;
    struct party to;
    int64_t date;     /* in seconds since 1970, or 0 without a Date that can be read */
    int64_t received; /* the same */
    int64_t freshness;
};

/* What may have been signed. The compact form leaves open whether digits were taken as a number. */
struct reading {
    char *signed_text;
    char number[NUMBER_SIZE]; /* the caller's; empty if the caller is named by URI */
};

struct outcome {
    enum psapd_identity result;
    int status; /* RFC 8224 section 6.2.2, unless it is verified */
    const char *reason;
    char subject[URI_SIZE];
    char detail[600];
};

struct passport {
    char info[INFO_SIZE];
    unsigned char signature[SIGNATURE_SIZE];
    struct reading readings[READING_LIMIT];
    size_t reading_count;
    char body_digest[128];   /* RFC 9475's msgi, or empty */
    bool is_partly_attested; /* SHAKEN's B or C */

    bool is_judged;
    struct outcome outcome;
};

/* Takes the next value of the header from `rest`. */
bytes identity_take_value(bytes *rest);

/*
 * False for a type that we do not know, which is to be ignored. Else the passport must be released,
 * and is already judged if it does not fit the request.
 */
bool passport_read(struct passport *passport, bytes value, const struct signalling *request);
void passport_release(struct passport *passport);

/* Judges it, with a sentence for the call taker, and returns false. */
bool passport_reject(struct passport *passport, int status, const char *format, ...)
    PSAPD_PRINTF(3);

/* Either alphabet, padded or not. Returns the size, or 0 if it is no base64 or does not fit. */
size_t base64_read(bytes text, unsigned char *place, size_t capacity);
