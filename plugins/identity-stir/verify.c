#include "identity-stir/verify.h"

#include <openssl/ec.h>
#include <openssl/err.h>
#include <stdio.h>

#include "identity-stir/numbers.h"

static bool is_p256(const EVP_PKEY *key)
{
    char group[32];

    return key && EVP_PKEY_get_group_name(key, group, sizeof group, NULL) == 1 &&
           strcmp(group, SN_X9_62_prime256v1) == 0;
}

/* JWS gives R and S side by side (RFC 7518 section 3.4); OpenSSL wants them in DER. */
static int encode_signature(const unsigned char *raw, unsigned char **der)
{
    const int half = SIGNATURE_SIZE / 2;
    ECDSA_SIG *signature = ECDSA_SIG_new();
    BIGNUM *r = BN_bin2bn(raw, half, NULL);
    BIGNUM *s = BN_bin2bn(raw + half, half, NULL);
    int size = 0;

    if (signature && ECDSA_SIG_set0(signature, r, s) == 1) {
        size = i2d_ECDSA_SIG(signature, der);
    } else {
        BN_free(r);
        BN_free(s);
    }
    ECDSA_SIG_free(signature);
    return size;
}

static const struct reading *find_signed_reading(const struct passport *passport, EVP_PKEY *key)
{
    const struct reading *found = NULL;
    unsigned char *der = NULL;
    int size = encode_signature(passport->signature, &der);

    for (size_t i = 0; size > 0 && !found && i < passport->reading_count; i++) {
        bytes text = bytes_of(passport->readings[i].signed_text);
        EVP_MD_CTX *context = EVP_MD_CTX_new();

        if (context && text.size &&
            EVP_DigestVerifyInit(context, NULL, EVP_sha256(), NULL, key) == 1 &&
            EVP_DigestVerify(context, der, (size_t)size, (const unsigned char *)text.data,
                             text.size) == 1)
            found = &passport->readings[i];
        EVP_MD_CTX_free(context);
    }
    OPENSSL_free(der);
    ERR_clear_error();
    return found;
}

/* RFC 9475 section 3.2: "sha256-" and the digest in base64. */
static bool body_matches(const char *claim, bytes body)
{
    bytes rest = bytes_of(claim);
    bytes name = bytes_take(&rest, '-');
    const EVP_MD *algorithm = bytes_are(name, "sha256")   ? EVP_sha256()
                              : bytes_are(name, "sha384") ? EVP_sha384()
                              : bytes_are(name, "sha512") ? EVP_sha512()
                                                          : NULL;
    unsigned char stated[EVP_MAX_MD_SIZE];
    unsigned char actual[EVP_MAX_MD_SIZE];
    unsigned size = 0;

    return algorithm && EVP_Digest(body.data, body.size, actual, &size, algorithm, NULL) == 1 &&
           base64_read(rest, stated, sizeof stated) == size && memcmp(stated, actual, size) == 0;
}

static void accept_caller(struct passport *passport)
{
    struct outcome *outcome = &passport->outcome;

    passport->is_judged = true;
    outcome->result = PSAPD_IDENTITY_VERIFIED;
    snprintf(
        outcome->detail, sizeof outcome->detail, "A signature proves that the caller is %.400s. %s",
        outcome->subject,
        *passport->body_digest
            ? "It also covers the alert and all else in the message, but nothing that is fetched."
            : "It covers only the caller, not the alert.");
}

static bool judge_signature(struct passport *passport, certificate_chain *chain,
                            const struct evidence *evidence)
{
    X509 *signer = sk_X509_value(chain, 0);
    const struct reading *reading = find_signed_reading(passport, X509_get0_pubkey(signer));
    char *subject = passport->outcome.subject;

    if (!reading)
        return passport_reject(passport, 438, "The caller's signature is wrong.");
    /* A number is proved without the domain that From puts beside it. */
    snprintf(subject, URI_SIZE, "%s%s", *reading->number ? "tel:+" : "",
             *reading->number ? reading->number : evidence->from_uri);
    if (*reading->number ? !chain_covers_number(chain, reading->number, evidence->carriers)
                         : !certificate_covers(signer, evidence->from_uri))
        return passport_reject(passport, 437, "The signer's certificate does not cover %.400s.",
                               evidence->from_uri);
    if (*passport->body_digest && !body_matches(passport->body_digest, evidence->body))
        return passport_reject(passport, 438,
                               "The message was changed after the caller signed it.");
    if (passport->is_partly_attested) {
        passport_reject(passport, 437, "The carrier that signed does not vouch for the number.");
        passport->outcome.result = PSAPD_IDENTITY_UNVERIFIED;
        return false;
    }
    accept_caller(passport);
    return true;
}

bool passport_verify(struct passport *passport, bytes certificates, const struct evidence *evidence)
{
    certificate_chain *chain = sk_X509_new_null();
    bool is_der = bytes_begin_any_case(certificates, "\x30\x82");
    bool is_read = chain && (is_der ? chain_add_der : chain_add_pem)(chain, certificates);
    const char *fault = is_read ? chain_fault(evidence->authorities, chain, 0) : NULL;

    if (!is_read)
        passport_reject(passport, 436,
                        "The caller's signature was not checked: its URI holds no certificate.");
    else if (fault)
        passport_reject(passport, 437, "The signer's certificate is not believed: %s.", fault);
    else if (!is_p256(X509_get0_pubkey(sk_X509_value(chain, 0))))
        passport_reject(passport, 437, "The signer's key is not on the curve P-256.");
    else
        judge_signature(passport, chain, evidence);
    chain_free(chain);
    return is_read && !fault;
}
