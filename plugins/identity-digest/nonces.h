/*
 * Nonces that cost nothing until they are answered correctly: each carries its time under a MAC.
 * Only one that a registered sender has used is remembered, so that it cannot be used again.
 */
#pragma once

#include <jansson.h>

#include "common/bytes.h"

struct nonces {
    unsigned char secret[32];
    int64_t lifetime;
    int64_t next_turn;
    json_t *used[2]; /* of this lifetime and the last: nonce to [count, request] */
};

struct nonce {
    char text[65];
};

bool nonces_init(struct nonces *nonces, int64_t lifetime);
void nonces_release(struct nonces *nonces);

struct nonce nonce_new(const struct nonces *nonces, int64_t now);

/* Whether it is ours and has not expired. */
bool nonce_is_fresh(const struct nonces *nonces, const char *nonce, int64_t now);

/* False for a replay: a count no higher than an earlier request's. */
bool nonce_use(struct nonces *nonces, const char *nonce, int64_t count, uint64_t request,
               int64_t now);
