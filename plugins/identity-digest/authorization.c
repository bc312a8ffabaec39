#include "authorization.h"

#include <openssl/crypto.h>
#include <openssl/evp.h>
#include <stdarg.h>
#include <stdio.h>

static const char *const names[FIELD_COUNT] = {"username",  "realm", "nonce", "uri",   "response",
                                               "algorithm", "qop",   "nc",    "cnonce"};

static bytes take_value(bytes *rest)
{
    *rest = bytes_trim(*rest);
    if (!bytes_begin_any_case(*rest, "\""))
        return bytes_trim(bytes_take(rest, ','));
    *rest = bytes_after(*rest, 1);

    bytes value = bytes_take(rest, '"');
    bytes_take(rest, ',');
    return value;
}

bool authorization_read(struct authorization *authorization, const char *header)
{
    bytes rest = bytes_of(header);

    *authorization = (struct authorization){.fields[ALGORITHM] = "MD5"};
    if (!bytes_are_any_case(bytes_take_word(&rest), "Digest"))
        return false;
    while (rest.size) {
        bytes name = bytes_trim(bytes_take(&rest, '='));
        bytes value = take_value(&rest);

        if (value.size >= sizeof authorization->fields[0])
            return false;
        for (int i = 0; i < FIELD_COUNT; i++) {
            if (bytes_are_any_case(name, names[i]))
                snprintf(authorization->fields[i], sizeof authorization->fields[i], "%.*s",
                         BYTES_ARGS(value));
        }
    }
    return true;
}

struct hex {
    char text[2 * EVP_MAX_MD_SIZE + 1];
};

PSAPD_PRINTF(2) static struct hex hash_of(const EVP_MD *algorithm, const char *format, ...)
{
    char text[sizeof(struct authorization)];
    unsigned char hash[EVP_MAX_MD_SIZE];
    unsigned size = 0;
    struct hex hex = {""};
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    EVP_Digest(text, strlen(text), hash, &size, algorithm, NULL);
    for (size_t i = 0; i < size; i++)
        snprintf(hex.text + 2 * i, 3, "%02x", hash[i]);
    return hex;
}

/* Old devices answer as RFC 2069 did, with no qop. */
bool authorization_matches(const struct authorization *authorization, const char *secret)
{
    const char(*field)[sizeof authorization->fields[0]] = authorization->fields;
    const EVP_MD *algorithm = strcasecmp(field[ALGORITHM], "MD5") == 0 ? EVP_md5() : EVP_sha256();
    struct hex a2 = hash_of(algorithm, "MESSAGE:%s", field[URI]);
    struct hex expected = *field[QOP]
                              ? hash_of(algorithm, "%s:%s:%s:%s:auth:%s", secret, field[NONCE],
                                        field[COUNT], field[CLIENT_NONCE], a2.text)
                              : hash_of(algorithm, "%s:%s:%s", secret, field[NONCE], a2.text);
    size_t size = strlen(expected.text);

    return size && strlen(field[RESPONSE]) == size &&
           CRYPTO_memcmp(field[RESPONSE], expected.text, size) == 0;
}
