/* Passwords, tokens and sessions: how they are made and hashed. Any thread may call these. */
#pragma once

#include "base/arena.h"
#include "store/users.h"

struct secret {
    char text[64];
};

/* 256 random bits, as text that is safe in a header and a cookie. */
struct secret secret_new(void);

/* A fast hash is enough for a secret that cannot be guessed. */
struct secret_hash secret_hash(struct span secret);

/* About 100 random bits, in groups of characters that are not mistaken for one another. */
struct secret password_new(void);

/* Argon2id, which takes tens of milliseconds and 64 MiB. NULL if that is not to be had. */
const char *password_hash(struct arena *arena, const char *password);

/* With a NULL `hash` it fails, and takes just as long. */
bool password_matches(const char *hash, const char *password);
