/* A device that an admin has registered: what the centre knows of it that its calls do not say. */
#pragma once

#include "base/emit.h"
#include "base/error.h"
#include "formats/location.h"

/* RFC 3261's H(A1) for one realm, in hexadecimal. The password itself is not kept. */
struct digest_secret {
    const char *user; /* NULL if the sender has no credential */
    const char *md5;
    const char *sha256;
};

struct sender {
    int64_t id;
    const char *identity; /* as CAP's <sender> or From gives it */
    const char *name;
    struct position position; /* NAN without one */
    double radius;
    const char *address;
    pair_list civic;    /* the same in fields, for routing */
    pair_list contacts; /* a name, and a number or URI */
    const char *notes;
    struct digest_secret secret;
};

struct sender sender_blank(void);
struct sender sender_copy(struct arena *arena, const struct sender *sender);

/* What two spellings of one identity share: the scheme and host in lower case, and no parameters.
 */
const char *identity_key(struct arena *arena, const char *identity);

/* False if it has neither a position nor an address. */
bool sender_site(struct arena *arena, const struct sender *sender, struct location *site);

/* Sets the fields that `changes` has, as docs/api.md names them; null clears one. */
bool sender_apply(struct sender *sender, struct arena *arena, const json_t *changes,
                  const char *realm, struct error *error);

/* Without the secret. */
void emit_sender_members(struct emitter *out, const struct sender *sender);
