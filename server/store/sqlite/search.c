/*
 * search.h on FTS5, which writes sorted runs and merges them, and so costs little more with a
 * million calls than with a thousand. It is slow only if each commit makes a run. So calls are
 * indexed in batches, and a search looks at those since the last batch by itself.
 */
#include <sodium.h>

#include "store/search.h"
#include "store/sqlite/connection.h"

enum { BATCH = 1024, TERM_BYTES = 6, PAGES_TO_TIDY = 64 };

struct call_index {
    const char *name;
    const char *select; /* a call's id, and what its text is made from, between $1 and $2 */
    const char *(*text_of)(struct arena *arena, const struct db_value *row);
    const char *insert;
    const char *delete;
};

/* Stored terms outlive this code: the hash must stay as it is. */
static const char *key_term(struct arena *arena, enum call_key key, const char *value)
{
    unsigned char secret[crypto_shorthash_siphash24_KEYBYTES] = {(unsigned char)key};
    unsigned char hash[crypto_shorthash_siphash24_BYTES];
    char term[2 * sizeof hash + 1];
    struct span text = span_of(value);

    crypto_shorthash_siphash24(hash, (const unsigned char *)text.data, text.size, secret);
    return arena_copy(arena, span_of(sodium_bin2hex(term, sizeof term, hash, TERM_BYTES)));
}

static const char *words_of(struct arena *arena, const struct db_value *row)
{
    (void)arena;
    return row[1].text;
}

static const char *keys_of(struct arena *arena, const struct db_value *row)
{
    return arena_format(arena, "%s %s", key_term(arena, KEY_REQUEST_ID, row[1].text),
                        key_term(arena, KEY_SENDER, row[2].text));
}

#define INSERT_INTO(index) "INSERT INTO " index " (rowid, text) VALUES ($1, $2)"
#define DELETE_FROM(index)                                                                         \
    "INSERT INTO " index " (" index ", rowid, text) VALUES ('delete', $1, $2)"

static const struct call_index call_indexes[] = {
    {"call_words",
     "SELECT call_id, text FROM call_contents WHERE call_id BETWEEN $1 AND $2 ORDER BY 1 LIMIT $3",
     words_of, INSERT_INTO("call_words"), DELETE_FROM("call_words")},
    {"call_keys",
     "SELECT id, request_id, sender FROM calls WHERE id BETWEEN $1 AND $2 ORDER BY 1 LIMIT $3",
     keys_of, INSERT_INTO("call_keys"), DELETE_FROM("call_keys")},
};

static int64_t last_indexed(struct txn *txn, const char *name)
{
    return db_number(txn, "SELECT call_id FROM search_progress WHERE name = $1",
                     VALUES(as_text(name)));
}

/* Returns the last id that it was run for, or 0. */
static int64_t run_for_calls(struct txn *txn, const struct call_index *index, const char *statement,
                             int64_t first, int64_t last)
{
    db_rows calls = db_query(txn, index->select,
                             VALUES(as_integer(first), as_integer(last), as_integer(BATCH)));

    for (size_t i = 0; i < calls.count; i++)
        db_run(txn, statement,
               VALUES(calls.items[i][0], as_text(index->text_of(txn->arena, calls.items[i]))));
    return calls.count ? calls.items[calls.count - 1][0].integer : 0;
}

static void catch_up(struct txn *txn)
{
    for (size_t i = 0; i < COUNT_OF(call_indexes); i++) {
        const struct call_index *index = &call_indexes[i];
        int64_t first = last_indexed(txn, index->name) + 1;
        int64_t last = run_for_calls(txn, index, index->insert, first, INT64_MAX);

        if (last)
            db_run(txn, "UPDATE search_progress SET call_id = $2 WHERE name = $1",
                   VALUES(as_text(index->name), as_integer(last)));
    }
}

static void add_call(struct txn *txn, int64_t id)
{
    if (id % BATCH == 0)
        catch_up(txn);
}

static void forget_call(struct txn *txn, int64_t id)
{
    for (size_t i = 0; i < COUNT_OF(call_indexes); i++) {
        if (id <= last_indexed(txn, call_indexes[i].name))
            run_for_calls(txn, &call_indexes[i], call_indexes[i].delete, id, id);
    }
}

static void renew_call(struct txn *txn, int64_t id)
{
    for (size_t i = 0; i < COUNT_OF(call_indexes); i++) {
        if (id <= last_indexed(txn, call_indexes[i].name))
            run_for_calls(txn, &call_indexes[i], call_indexes[i].insert, id, id);
    }
}

static void add_step(struct txn *txn, int64_t id, const char *text)
{
    db_run(txn, INSERT_INTO("timeline_words"), VALUES(as_integer(id), as_text(text)));
}

static void forget_step(struct txn *txn, int64_t id, const char *text)
{
    db_run(txn, DELETE_FROM("timeline_words"), VALUES(as_integer(id), as_text(text)));
}

static bool tidy(struct txn *txn, size_t index, bool is_first_step)
{
    static const char *const names[SEARCH_INDEX_COUNT] = {"call_words", "call_keys",
                                                          "timeline_words"};
    const char *count_changes = "SELECT total_changes()";
    const struct db_value *before = db_row(txn, count_changes, NO_VALUES);

    db_run(txn,
           arena_format(txn->arena, "INSERT INTO %s (%s, rank) VALUES ('merge', $1)", names[index],
                        names[index]),
           VALUES(as_integer(is_first_step ? -PAGES_TO_TIDY : PAGES_TO_TIDY)));

    const struct db_value *after = db_row(txn, count_changes, NO_VALUES);
    return before && after && after[0].integer - before[0].integer >= 2;
}

static void calls_with_key(struct query *query, enum call_key key, const char *value,
                           struct id_range range)
{
    struct txn *txn = query->txn;

    query_add(query, "SELECT rowid FROM call_keys($) WHERE",
              as_text(key_term(txn->arena, key, value)));
    query_add_range(query, "rowid", range);
    query_add(query, " UNION ALL SELECT id FROM calls WHERE id > $",
              as_integer(last_indexed(txn, "call_keys")));
    query_add(query, key == KEY_SENDER ? " AND sender = $" : " AND request_id = $", as_text(value));
}

const struct finder sqlite_finder = {
    .add_call = add_call,
    .forget_call = forget_call,
    .renew_call = renew_call,
    .add_step = add_step,
    .forget_step = forget_step,
    .catch_up = catch_up,
    .tidy = tidy,
    .prepare_words = sqlite_prepare_words,
    .calls_with_words = sqlite_calls_with_words,
    .calls_with_key = calls_with_key,
    .steps_with_words = sqlite_steps_with_words,
};
