/* The part of search.h that turns a user's words into queries of FTS5. */
#include "store/sqlite/connection.h"

enum { MOST_COMPLETIONS = 8 };

#define TOKENIZER "tokenize = 'unicode61 remove_diacritics 2'" /* as the migrations have it */

/* The connection's own tables: for the calls since the last batch, and for what was typed. */
static void open_scratch(struct txn *txn)
{
    static const char *const statements[] = {
        "CREATE VIRTUAL TABLE IF NOT EXISTS temp.recent_words"
        " USING fts5 (text, content = '', columnsize = 0, " TOKENIZER ")",
        "CREATE VIRTUAL TABLE IF NOT EXISTS temp.typed_words"
        " USING fts5 (text, content = '', columnsize = 0, " TOKENIZER ")",
        "CREATE VIRTUAL TABLE IF NOT EXISTS temp.typed_terms"
        " USING fts5vocab (temp, typed_words, instance)",
        "CREATE VIRTUAL TABLE IF NOT EXISTS temp.call_terms"
        " USING fts5vocab (main, call_words, instance)",
        "INSERT INTO recent_words (recent_words) VALUES ('delete-all')",
        "INSERT INTO recent_words (rowid, text) SELECT call_id, text FROM call_contents"
        " WHERE call_id > (SELECT call_id FROM search_progress WHERE name = 'call_words')",
    };

    for (size_t i = 0; i < COUNT_OF(statements); i++)
        db_query(txn, statements[i], NO_VALUES);
}

/* As the index would have them. No term holds a quote, so nothing that is typed is an operator. */
static db_rows terms_of(struct txn *txn, struct span word)
{
    db_query(txn, "INSERT INTO typed_words (typed_words) VALUES ('delete-all')", NO_VALUES);
    db_query(txn, "INSERT INTO typed_words (rowid, text) VALUES (1, $1)",
             VALUES(as_text(arena_copy(txn->arena, word))));
    return db_query(txn, "SELECT term FROM typed_terms ORDER BY offset", NO_VALUES);
}

/* The indexed terms that begin so, unless they are many. */
static string_list completions_of(struct txn *txn, const char *prefix)
{
    string_list found = {0};

    for (const char *from = prefix; found.count <= MOST_COMPLETIONS;) {
        const struct db_value *row = db_row(
            txn, "SELECT term FROM call_terms WHERE term >= $1 LIMIT 1", VALUES(as_text(from)));

        if (!row || !span_starts_with(span_of(row[0].text), prefix))
            return found;
        LIST_ADD(txn->arena, &found, row[0].text);
        from = arena_format(txn->arena, "%s\x01", row[0].text);
    }
    return (string_list){0};
}

/* FTS5 reads every match of a prefix before it gives the first, but a whole term's only as needed.
 */
static void add_word(struct txn *txn, db_rows terms, struct buffer *prefixes,
                     struct buffer *completions)
{
    const char *last = terms.items[terms.count - 1][0].text;
    string_list endings = completions_of(txn, last);
    struct buffer choices = {0};
    const char *start = "";

    for (size_t i = 0; i + 1 < terms.count; i++)
        start = arena_format(txn->arena, "%s%s ", start, terms.items[i][0].text);
    for (size_t i = 0; i < endings.count; i++)
        buffer_join(&choices, " OR ",
                    arena_format(txn->arena, "\"%s%s\"", start, endings.items[i]));

    const char *as_prefix = arena_format(txn->arena, "\"%s%s\"*", start, last);
    const char *spelt_out =
        arena_format(txn->arena, "(%s)", buffer_move(&choices, txn->arena).data);
    buffer_join(prefixes, " AND ", as_prefix);
    buffer_join(completions, " AND ", endings.count ? spelt_out : as_prefix);
}

const struct words *sqlite_prepare_words(struct txn *txn, const char *typed)
{
    struct words *words = arena_alloc(txn->arena, sizeof *words);
    struct buffer prefixes = {0};
    struct buffer completions = {0};

    if (!words)
        return NULL;
    open_scratch(txn);
    for (struct span rest = span_of(typed), word; (word = span_take_word(&rest)).size;) {
        db_rows terms = terms_of(txn, word);

        if (terms.count)
            add_word(txn, terms, &prefixes, &completions);
    }
    if (prefixes.size == 0)
        *words = (struct words){"\"\"", "\"\""}; /* punctuation alone finds nothing */
    else
        *words = (struct words){buffer_move(&prefixes, txn->arena).data,
                                buffer_move(&completions, txn->arena).data};
    return words;
}

void sqlite_calls_with_words(struct query *query, const struct words *words, struct id_range range)
{
    query_add(query, "SELECT rowid FROM call_words($) WHERE", as_text(words->quick_query));
    query_add_range(query, "rowid", range);
    query_add(query, " UNION ALL SELECT rowid FROM recent_words($)", as_text(words->query));
}

void sqlite_steps_with_words(struct query *query, const struct words *words)
{
    query_add(query, "SELECT rowid FROM timeline_words($)", as_text(words->query));
}
