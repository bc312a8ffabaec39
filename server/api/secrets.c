#include "api/secrets.h"

#include <sodium.h>
#include <string.h>

struct secret secret_new(void)
{
    unsigned char random[32];
    struct secret secret = {"psapd_"};
    size_t prefix = strlen(secret.text);

    randombytes_buf(random, sizeof random);
    sodium_bin2base64(secret.text + prefix, sizeof secret.text - prefix, random, sizeof random,
                      sodium_base64_VARIANT_URLSAFE_NO_PADDING);
    return secret;
}

struct secret_hash secret_hash(struct span secret)
{
    struct secret_hash hash;

    crypto_hash_sha256(hash.bytes, (const unsigned char *)secret.data, secret.size);
    return hash;
}

struct secret password_new(void)
{
    static const char alphabet[] = "abcdefghjkmnpqrstuvwxyz23456789";
    enum { GROUP = 5, LENGTH = 4 * (GROUP + 1) - 1 };
    struct secret password = {""};

    for (size_t i = 0; i < LENGTH; i++)
        password.text[i] = alphabet[randombytes_uniform(sizeof alphabet - 1)];
    for (size_t i = GROUP; i < LENGTH; i += GROUP + 1)
        password.text[i] = '-';
    return password;
}

static bool compute_hash(char *hash, const char *password)
{
    return crypto_pwhash_argon2id_str(hash, password, strlen(password),
                                      crypto_pwhash_argon2id_OPSLIMIT_INTERACTIVE,
                                      crypto_pwhash_argon2id_MEMLIMIT_INTERACTIVE) == 0;
}

const char *password_hash(struct arena *arena, const char *password)
{
    char *hash = arena_alloc(arena, crypto_pwhash_argon2id_STRBYTES);

    return hash && compute_hash(hash, password) ? hash : NULL;
}

bool password_matches(const char *hash, const char *password)
{
    char discarded[crypto_pwhash_argon2id_STRBYTES];

    if (hash)
        return crypto_pwhash_argon2id_str_verify(hash, password, strlen(password)) == 0;
    compute_hash(discarded, password);
    return false;
}
