#include "notify-webhook/signature.h"

#include <sodium.h>

#define PREFIX "whsec_"
enum { SHORTEST_KEY = 24, LONGEST_KEY = 64 };

struct key {
    unsigned char bytes[LONGEST_KEY];
    size_t size; /* 0 if the secret cannot be read */
};

static struct key key_of(const char *secret)
{
    bytes text = bytes_after(bytes_of(secret), strlen(PREFIX));
    struct key key = {0};

    text = bytes_take(&text, '=');
    if (strncmp(secret, PREFIX, strlen(PREFIX)) != 0 ||
        sodium_base642bin(key.bytes, sizeof key.bytes, text.data, text.size, NULL, &key.size, NULL,
                          sodium_base64_VARIANT_ORIGINAL_NO_PADDING) != 0)
        key.size = 0;
    return key;
}

bool secret_is_sound(const char *secret)
{
    return key_of(secret).size >= SHORTEST_KEY;
}

void signature_write(char signature[SIGNATURE_SIZE], const char *secret, const char *id,
                     const char *timestamp, bytes body)
{
    const bytes pieces[] = {bytes_of(id), bytes_of("."), bytes_of(timestamp), bytes_of("."), body};
    unsigned char digest[crypto_auth_hmacsha256_BYTES];
    crypto_auth_hmacsha256_state state;
    struct key key = key_of(secret);

    crypto_auth_hmacsha256_init(&state, key.bytes, key.size);
    for (size_t i = 0; i < COUNT_OF(pieces); i++)
        crypto_auth_hmacsha256_update(&state, (const unsigned char *)pieces[i].data,
                                      pieces[i].size);
    crypto_auth_hmacsha256_final(&state, digest);

    char *end = stpcpy(signature, "v1,");
    sodium_bin2base64(end, SIGNATURE_SIZE - (size_t)(end - signature), digest, sizeof digest,
                      sodium_base64_VARIANT_ORIGINAL);
}
