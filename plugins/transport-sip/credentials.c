#include "credentials.h"

#include <openssl/evp.h>
#include <sodium.h>

#include "fields.h"

struct challenge {
    bytes realm;
    bytes nonce;
    bytes opaque;
    bytes algorithm;
    bytes protections;
    const EVP_MD *digest;
};

struct hash {
    char text[2 * EVP_MAX_MD_SIZE + 1];
};

/* Of the parts with colons between them. */
static struct hash hash_of(const EVP_MD *digest, const bytes *parts, size_t count)
{
    unsigned char sum[EVP_MAX_MD_SIZE];
    unsigned size = 0;
    struct queue joined = {0};
    struct hash hash = {""};

    for (size_t i = 0; i < count; i++) {
        queue_add(&joined, bytes_of(i ? ":" : ""));
        queue_add(&joined, parts[i]);
    }
    if (EVP_Digest(queue_bytes(&joined).data, queue_bytes(&joined).size, sum, &size, digest, NULL))
        sodium_bin2hex(hash.text, sizeof hash.text, sum, size);
    queue_release(&joined);
    return hash;
}

static bytes parameter(bytes list, const char *name)
{
    while (list.size) {
        bytes value = field_take(&list, ',');

        if (!bytes_are_any_case(bytes_trim(bytes_take(&value, '=')), name))
            continue;
        value = bytes_trim(value);
        return value.size > 1 && *value.data == '"' ? (bytes){value.data + 1, value.size - 2}
                                                    : value;
    }
    return (bytes){NULL, 0};
}

static bool offers_auth(bytes protections)
{
    while (protections.size) {
        if (bytes_are_any_case(field_take(&protections, ','), "auth"))
            return true;
    }
    return false;
}

static bool read_challenge(struct challenge *challenge, bytes value)
{
    bool is_digest = bytes_are_any_case(bytes_take_word(&value), "Digest");

    *challenge = (struct challenge){
        .realm = parameter(value, "realm"),
        .nonce = parameter(value, "nonce"),
        .opaque = parameter(value, "opaque"),
        .algorithm = parameter(value, "algorithm"),
        .protections = parameter(value, "qop"),
    };
    if (!challenge->algorithm.data)
        challenge->algorithm = bytes_of("MD5");
    if (bytes_are_any_case(challenge->algorithm, "MD5"))
        challenge->digest = EVP_md5();
    else if (bytes_are_any_case(challenge->algorithm, "SHA-256"))
        challenge->digest = EVP_sha256();
    return is_digest && challenge->digest && challenge->nonce.data &&
           (!challenge->protections.data || offers_auth(challenge->protections));
}

static struct hash response_to(const struct challenge *challenge, const struct draft *draft)
{
    const bytes secret[] = {bytes_of(draft->outgoing->user), challenge->realm,
                            bytes_of(draft->outgoing->password)};
    const bytes request[] = {bytes_of("MESSAGE"), bytes_of(draft_target(draft))};
    struct hash a1 = hash_of(challenge->digest, secret, COUNT_OF(secret));
    struct hash a2 = hash_of(challenge->digest, request, COUNT_OF(request));
    const bytes plain[] = {bytes_of(a1.text), challenge->nonce, bytes_of(a2.text)};
    const bytes counted[] = {bytes_of(a1.text),        challenge->nonce, bytes_of("00000001"),
                             bytes_of(draft->call_id), bytes_of("auth"), bytes_of(a2.text)};

    if (challenge->protections.data)
        return hash_of(challenge->digest, counted, COUNT_OF(counted));
    return hash_of(challenge->digest, plain, COUNT_OF(plain));
}

static void write_answer(struct draft *draft, const char *name, const struct challenge *challenge)
{
    struct queue *line = &draft->credentials;

    queue_format(line, "%s: Digest username=\"", name);
    for (const char *c = draft->outgoing->user; *c; c++)
        queue_format(line, "%s%c", strchr("\"\\", *c) ? "\\" : "", *c);
    queue_format(line, "\", realm=\"%.*s\", nonce=\"%.*s\", uri=\"%s\"",
                 BYTES_ARGS(challenge->realm), BYTES_ARGS(challenge->nonce), draft_target(draft));
    queue_format(line, ", algorithm=%.*s, response=\"%s\"", BYTES_ARGS(challenge->algorithm),
                 response_to(challenge, draft).text);
    if (challenge->protections.data)
        queue_format(line, ", qop=auth, nc=00000001, cnonce=\"%s\"", draft->call_id);
    if (challenge->opaque.data)
        queue_format(line, ", opaque=\"%.*s\"", BYTES_ARGS(challenge->opaque));
    queue_add(line, bytes_of("\r\n"));
}

bool credentials_answer(struct draft *draft, const struct message *response)
{
    bool is_proxy = response->status == 407;
    struct challenge challenge;

    for (size_t i = 0; i < response->header_count; i++) {
        const struct psapd_header *header = &response->headers[i];

        if (bytes_are_any_case(header->name,
                               is_proxy ? "Proxy-Authenticate" : "WWW-Authenticate") &&
            read_challenge(&challenge, header->value)) {
            write_answer(draft, is_proxy ? "Proxy-Authorization" : "Authorization", &challenge);
            return true;
        }
    }
    return false;
}
