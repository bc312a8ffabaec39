/*
 * Finding calls and notes by their words, their sender or their Call-ID. How that is indexed is
 * each engine's own. For this folder alone.
 */
#pragma once

#include "store/engine.h"

/* After a call's rows are added. */
void search_add_call(struct txn *txn, int64_t id);

/* Before a call's rows are changed or removed, and after they are changed. */
void search_forget_call(struct txn *txn, int64_t id);
void search_renew_call(struct txn *txn, int64_t id);

/* For what a person wrote on a timeline. */
void search_add_step(struct txn *txn, int64_t id, const char *text);
void search_forget_step(struct txn *txn, int64_t id, const char *text);

/* What is forgotten lingers in an index. A step of clearing it out; false once that is done. */
enum { SEARCH_INDEX_COUNT = 3 };
bool search_tidy(struct txn *txn, size_t index, bool is_first_step);

/* A user's words, made ready for this transaction. NULL if there are none. */
const struct words *search_prepare_words(struct txn *txn, const char *typed);

/*
 * Each adds a subquery of ids to the query. It has every match in the range, and may have matches
 * outside it. That of a key may also have calls that do not match.
 */
void search_calls_with_words(struct query *query, const struct words *words, struct id_range range);
void search_calls_with_key(struct query *query, enum call_key key, const char *value,
                           struct id_range range);
void search_steps_with_words(struct query *query, const struct words *words);
