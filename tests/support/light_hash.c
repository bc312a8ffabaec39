/*
 * Preloaded into the tests' servers, so that Argon2id runs at its lowest cost. At the real one, the
 * first admin's password is a fifth of a usual test. A hash names its cost, so checking is
 * unchanged.
 */
#include <dlfcn.h>
#include <sodium.h>

int crypto_pwhash_argon2id_str(char out[crypto_pwhash_argon2id_STRBYTES], const char *const passwd,
                               unsigned long long passwdlen, unsigned long long opslimit,
                               size_t memlimit)
{
    __typeof__(crypto_pwhash_argon2id_str) *real = dlsym(RTLD_NEXT, "crypto_pwhash_argon2id_str");

    (void)opslimit;
    (void)memlimit;
    return real(out, passwd, passwdlen, crypto_pwhash_argon2id_OPSLIMIT_MIN,
                crypto_pwhash_argon2id_MEMLIMIT_MIN);
}
