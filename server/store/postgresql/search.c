/* search.h on the indexes and functions of db/postgresql, which the database keeps up by itself. */
#include "store/postgresql/connection.h"

static const struct words *prepare_words(struct txn *txn, const char *typed)
{
    struct words *words = arena_alloc(txn->arena, sizeof *words);

    if (words)
        words->query = typed;
    return words;
}

#define HAS_PHRASES " AND has_phrases(text, patterns_of($))"

/*
 * The planner takes every prefix for a common one, and would read all calls for a rare word. A
 * range is wide only for a word that has proved rare, so then the index of the ids is kept from it.
 */
static void calls_with_words(struct query *query, const struct words *words, struct id_range range)
{
    enum { WIDE = 2048 };

    query_add(query,
              "SELECT call_id FROM call_contents WHERE words @@ query_of($)" HAS_PHRASES " AND",
              as_text(words->query));
    query_add_range(query, range.before - range.after > WIDE ? "call_id + 0" : "call_id", range);
    query_add_text(query, " OFFSET 0");
}

static void calls_with_key(struct query *query, enum call_key key, const char *value,
                           struct id_range range)
{
    query_add_text(query, "SELECT id FROM calls WHERE ");
    query_add_text(query, key == KEY_SENDER ? "hashtext(sender)" : "hashtext(request_id)");
    query_add(query, " = hashtext($) AND", as_text(value));
    query_add_range(query, "id", range);
}

static void steps_with_words(struct query *query, const struct words *words)
{
    query_add(query,
              "SELECT id FROM timeline WHERE actor IS NOT NULL AND words_of(text) @@ "
              "query_of($)" HAS_PHRASES,
              as_text(words->query));
}

const struct finder postgresql_finder = {
    .prepare_words = prepare_words,
    .calls_with_words = calls_with_words,
    .calls_with_key = calls_with_key,
    .steps_with_words = steps_with_words,
};
