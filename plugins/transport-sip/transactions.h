/*
 * Server transactions (RFC 3261 section 17.2): a request that comes again gets the same response
 * and makes no second call. They last 32 s after their answer on every transport, since a sender
 * whose connection broke repeats itself on a new one.
 *
 * A request is the same only if its method and body are too. Devices copy their branch and Call-ID
 * from the RFC's examples, and their next alert must not be taken for a retransmission.
 */
#pragma once

#include "fields.h"

struct transaction_key {
    uint64_t identity[2]; /* of the fields that a CANCEL shares with its request */
    uint64_t content;
};

struct transaction {
    struct transaction_key key;
    struct waiter *waiters; /* for the answer; the owner of the table frees them */
    char *outcome;          /* see transaction_outcome() */
    int64_t expires;        /* 0 until it is answered */
    struct transaction *next_in_bucket;
    struct transaction *next_to_expire;
};

struct transactions;

struct transactions *transactions_new(void);
void transactions_free(struct transactions *table);

struct transaction_key transaction_key(const struct transactions *table,
                                       const struct message *request, const struct via *via);

struct transaction *transaction_find(struct transactions *table, struct transaction_key key,
                                     int64_t now);

/* Whether there is a transaction that a CANCEL with this key means. */
bool transaction_is_known(struct transactions *table, struct transaction_key key, int64_t now);

/* NULL if memory is short. */
struct transaction *transaction_begin(struct transactions *table, struct transaction_key key);

/* `outcome` is a status line and header lines. With none, the transaction is forgotten and freed.
 */
void transaction_complete(struct transactions *table, struct transaction *transaction,
                          bytes outcome, int64_t now);
bytes transaction_outcome(const struct transaction *transaction);
