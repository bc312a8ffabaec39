#include "store/search.h"

#include "store/calls.h"

void search_add_call(struct txn *txn, int64_t id)
{
    if (txn->engine->finder->add_call)
        txn->engine->finder->add_call(txn, id);
}

void search_forget_call(struct txn *txn, int64_t id)
{
    if (txn->engine->finder->forget_call)
        txn->engine->finder->forget_call(txn, id);
}

void search_renew_call(struct txn *txn, int64_t id)
{
    if (txn->engine->finder->renew_call)
        txn->engine->finder->renew_call(txn, id);
}

void search_add_step(struct txn *txn, int64_t id, const char *text)
{
    if (txn->engine->finder->add_step)
        txn->engine->finder->add_step(txn, id, text);
}

void search_forget_step(struct txn *txn, int64_t id, const char *text)
{
    if (txn->engine->finder->forget_step)
        txn->engine->finder->forget_step(txn, id, text);
}

void store_index_calls(struct txn *txn)
{
    if (txn->engine->finder->catch_up)
        txn->engine->finder->catch_up(txn);
}

bool search_tidy(struct txn *txn, size_t index, bool is_first_step)
{
    return txn->engine->finder->tidy && txn->engine->finder->tidy(txn, index, is_first_step);
}

const struct words *search_prepare_words(struct txn *txn, const char *typed)
{
    return span_trim(span_of(typed)).size ? txn->engine->finder->prepare_words(txn, typed) : NULL;
}

void search_calls_with_words(struct query *query, const struct words *words, struct id_range range)
{
    query->txn->engine->finder->calls_with_words(query, words, range);
}

void search_calls_with_key(struct query *query, enum call_key key, const char *value,
                           struct id_range range)
{
    query->txn->engine->finder->calls_with_key(query, key, value, range);
}

void search_steps_with_words(struct query *query, const struct words *words)
{
    query->txn->engine->finder->steps_with_words(query, words);
}
