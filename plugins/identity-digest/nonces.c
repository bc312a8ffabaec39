#include "nonces.h"

#include <inttypes.h>
#include <openssl/hmac.h>
#include <openssl/rand.h>
#include <stdio.h>
#include <stdlib.h>

/* In hexadecimal digits: the time, a random number, and the MAC of both. */
enum { TIME_SIZE = 16, SIGNED_SIZE = 32, NONCE_SIZE = 64 };

bool nonces_init(struct nonces *nonces, int64_t lifetime)
{
    *nonces = (struct nonces){.lifetime = lifetime};
    return RAND_bytes(nonces->secret, sizeof nonces->secret) == 1;
}

void nonces_release(struct nonces *nonces)
{
    json_decref(nonces->used[0]);
    json_decref(nonces->used[1]);
}

static bool sign(const struct nonces *nonces, struct nonce *nonce)
{
    uint64_t mac[EVP_MAX_MD_SIZE / sizeof(uint64_t)] = {0};
    bool is_signed =
        HMAC(EVP_sha256(), nonces->secret, sizeof nonces->secret,
             (const unsigned char *)nonce->text, SIGNED_SIZE, (unsigned char *)mac, NULL);

    snprintf(nonce->text + SIGNED_SIZE, sizeof nonce->text - SIGNED_SIZE,
             "%016" PRIx64 "%016" PRIx64, mac[0], mac[1]);
    return is_signed;
}

struct nonce nonce_new(const struct nonces *nonces, int64_t now)
{
    struct nonce nonce;
    uint64_t random = 0;

    RAND_bytes((unsigned char *)&random, sizeof random);
    snprintf(nonce.text, sizeof nonce.text, "%016" PRIx64 "%016" PRIx64, (uint64_t)now, random);
    sign(nonces, &nonce);
    return nonce;
}

bool nonce_is_fresh(const struct nonces *nonces, const char *nonce, int64_t now)
{
    struct nonce expected;

    if (strlen(nonce) != NONCE_SIZE)
        return false;
    memcpy(expected.text, nonce, SIGNED_SIZE);
    if (!sign(nonces, &expected) || CRYPTO_memcmp(expected.text, nonce, NONCE_SIZE) != 0)
        return false;
    expected.text[TIME_SIZE] = '\0';
    return now - strtoll(expected.text, NULL, 16) < nonces->lifetime;
}

bool nonce_use(struct nonces *nonces, const char *nonce, int64_t count, uint64_t request,
               int64_t now)
{
    if (now >= nonces->next_turn) {
        json_decref(nonces->used[1]);
        nonces->used[1] = nonces->used[0];
        nonces->used[0] = json_object();
        nonces->next_turn = now + nonces->lifetime;
    }

    const json_t *use = json_object_get(nonces->used[0], nonce);
    if (!use)
        use = json_object_get(nonces->used[1], nonce);
    if (use && count <= json_integer_value(json_array_get(use, 0)))
        return (uint64_t)json_integer_value(json_array_get(use, 1)) == request;
    return json_object_set_new(nonces->used[0], nonce,
                               json_pack("[I, I]", (json_int_t)count, (json_int_t)request)) == 0;
}
