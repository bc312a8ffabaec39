/*
 * The generic cell rate algorithm: a key's whole state is the time at which its allowance will be
 * full again. Keys share small sets of slots under a secret hash, and a newcomer takes the slot
 * that has least to remember.
 */
#include "base/limiter.h"

#include <math.h>
#include <pthread.h>
#include <sodium.h>
#include <stdlib.h>

enum { SET_COUNT = 1024, SET_SIZE = 8 };

struct slot {
    uint64_t hash;
    double full_at;
};

struct limiter {
    pthread_mutex_t lock;
    double interval;
    double tolerance;
    unsigned char secret[crypto_shorthash_KEYBYTES];
    struct slot sets[SET_COUNT][SET_SIZE];
};

struct limiter *limiter_new(double interval_ms, int64_t burst)
{
    struct limiter *limiter = calloc(1, sizeof *limiter);

    if (!limiter)
        return NULL;
    pthread_mutex_init(&limiter->lock, NULL);
    limiter->interval = interval_ms;
    limiter->tolerance = interval_ms * ((double)burst - 1);
    crypto_shorthash_keygen(limiter->secret);
    return limiter;
}

void limiter_free(struct limiter *limiter)
{
    if (limiter)
        pthread_mutex_destroy(&limiter->lock);
    free(limiter);
}

static struct slot *find_slot(struct limiter *limiter, struct span key)
{
    uint64_t hash;

    crypto_shorthash((unsigned char *)&hash, (const unsigned char *)key.data, key.size,
                     limiter->secret);

    struct slot *set = limiter->sets[hash % SET_COUNT];
    struct slot *least_used = set;
    for (struct slot *slot = set; slot < set + SET_SIZE; slot++) {
        if (slot->hash == hash)
            return slot;
        if (slot->full_at < least_used->full_at)
            least_used = slot;
    }
    *least_used = (struct slot){.hash = hash};
    return least_used;
}

int64_t limiter_take(struct limiter *limiter, struct span key, int64_t now)
{
    pthread_mutex_lock(&limiter->lock);

    struct slot *slot = find_slot(limiter, key);
    double owed = fmax(slot->full_at - (double)now, 0);
    double wait = owed - limiter->tolerance;
    bool allowed = wait < limiter->interval / 1000; /* what rounding may have added */
    if (allowed)
        slot->full_at = (double)now + owed + limiter->interval;

    pthread_mutex_unlock(&limiter->lock);
    return allowed ? 0 : (int64_t)ceil(wait);
}

void limiter_refund(struct limiter *limiter, struct span key)
{
    pthread_mutex_lock(&limiter->lock);
    find_slot(limiter, key)->full_at -= limiter->interval;
    pthread_mutex_unlock(&limiter->lock);
}
