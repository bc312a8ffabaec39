#include "transactions.h"

#include <sodium.h>
#include <stdlib.h>

#define PLAIN_OK "SIP/2.0 200 OK\r\n" /* by far the commonest outcome, so it is not copied */
#define MEMORY_LIMIT ((size_t)40 * 1024 * 1024)

enum { BUCKET_COUNT = 1 << 18, LIFETIME = 64 * 500 /* Timer J: 64 times T1 */ };

struct transactions {
    unsigned char secret[crypto_shorthash_siphashx24_KEYBYTES];
    struct transaction *oldest;
    struct transaction *newest;
    size_t memory;
    struct transaction *buckets[BUCKET_COUNT];
};

struct transactions *transactions_new(void)
{
    struct transactions *table = sodium_init() < 0 ? NULL : calloc(1, sizeof *table);

    if (table)
        randombytes_buf(table->secret, sizeof table->secret);
    return table;
}

void transactions_free(struct transactions *table)
{
    for (size_t i = 0; table && i < BUCKET_COUNT; i++) {
        for (struct transaction *next, *each = table->buckets[i]; each; each = next) {
            next = each->next_in_bucket;
            free(each->outcome);
            free(each);
        }
    }
    free(table);
}

/* Hashes the parts in a chain, each under a key that depends on those before it. */
static void hash_parts(const struct transactions *table, const bytes *parts, size_t count,
                       uint64_t result[2])
{
    unsigned char state[sizeof table->secret];

    memcpy(state, table->secret, sizeof state);
    for (size_t i = 0; i < count; i++) {
        crypto_shorthash_siphashx24((unsigned char *)result,
                                    (const unsigned char *)(parts[i].size ? parts[i].data : ""),
                                    parts[i].size, state);
        memcpy(state, result, sizeof state);
    }
}

struct transaction_key transaction_key(const struct transactions *table,
                                       const struct message *request, const struct via *via)
{
    bytes sequence = message_header(request, "CSeq");
    const bytes identity[] = {via->text, message_header(request, "Call-ID"),
                              message_header(request, "From"), bytes_take_word(&sequence)};
    const bytes content[] = {request->method,
                             request->target,
                             request->body,
                             message_header(request, "Geolocation"),
                             message_header(request, "Call-Info"),
                             message_header(request, "Authorization")};
    struct transaction_key key;
    uint64_t content_hash[2];

    hash_parts(table, identity, COUNT_OF(identity), key.identity);
    hash_parts(table, content, COUNT_OF(content), content_hash);
    key.content = content_hash[0];
    return key;
}

static struct transaction **bucket_of(struct transactions *table, struct transaction_key key)
{
    return &table->buckets[key.identity[0] % BUCKET_COUNT];
}

static struct transaction *find_identity(struct transactions *table, struct transaction_key key)
{
    struct transaction *each = *bucket_of(table, key);

    while (each && memcmp(each->key.identity, key.identity, sizeof key.identity) != 0)
        each = each->next_in_bucket;
    return each;
}

/* Where a request goes whose identity is taken, so that such requests do not crowd one bucket. */
static struct transaction_key second_place(struct transaction_key key)
{
    key.identity[0] ^= key.content;
    return key;
}

static size_t memory_of(const struct transaction *transaction)
{
    return sizeof *transaction + (transaction->outcome ? strlen(transaction->outcome) : 0);
}

static void remove_transaction(struct transactions *table, struct transaction *transaction)
{
    struct transaction **link = bucket_of(table, transaction->key);

    while (*link != transaction)
        link = &(*link)->next_in_bucket;
    *link = transaction->next_in_bucket;
    free(transaction->outcome);
    free(transaction);
}

/* One that is forgotten early, in a flood, costs at worst a call that is logged as a duplicate. */
static void expire(struct transactions *table, int64_t now)
{
    while (table->oldest && (table->oldest->expires <= now || table->memory > MEMORY_LIMIT)) {
        struct transaction *oldest = table->oldest;

        table->oldest = oldest->next_to_expire;
        table->memory -= memory_of(oldest);
        remove_transaction(table, oldest);
    }
}

struct transaction *transaction_find(struct transactions *table, struct transaction_key key,
                                     int64_t now)
{
    expire(table, now);

    struct transaction *first = find_identity(table, key);
    return first && first->key.content == key.content ? first
                                                      : find_identity(table, second_place(key));
}

bool transaction_is_known(struct transactions *table, struct transaction_key key, int64_t now)
{
    expire(table, now);
    return find_identity(table, key) != NULL;
}

struct transaction *transaction_begin(struct transactions *table, struct transaction_key key)
{
    struct transaction *transaction = calloc(1, sizeof *transaction);

    if (!transaction)
        return NULL;
    transaction->key = find_identity(table, key) ? second_place(key) : key;
    transaction->next_in_bucket = *bucket_of(table, transaction->key);
    *bucket_of(table, transaction->key) = transaction;
    return transaction;
}

void transaction_complete(struct transactions *table, struct transaction *transaction,
                          bytes outcome, int64_t now)
{
    if (!bytes_are(outcome, PLAIN_OK)) {
        transaction->outcome = outcome.size ? strndup(outcome.data, outcome.size) : NULL;
        if (!transaction->outcome) {
            remove_transaction(table, transaction);
            return;
        }
    }
    transaction->expires = now + LIFETIME;
    table->memory += memory_of(transaction);
    if (table->oldest)
        table->newest->next_to_expire = transaction;
    else
        table->oldest = transaction;
    table->newest = transaction;
}

bytes transaction_outcome(const struct transaction *transaction)
{
    return bytes_of(transaction->outcome ? transaction->outcome : PLAIN_OK);
}
