/* The text search of db.h, on SQLite's FTS5. */
#include "base/buffer.h"
#include "store/db.h"

/* Each word becomes a quoted prefix, so nothing that is typed is an operator. */
struct db_value db_words(struct txn *txn, const char *typed)
{
    struct buffer query = {0};

    for (struct span rest = span_of(typed), word; (word = span_take_word(&rest)).size;) {
        buffer_add_text(&query, query.size ? " \"" : "\"");
        for (size_t i = 0; i < word.size; i++)
            buffer_add_byte(&query, (char)(word.data[i] == '"' ? ' ' : word.data[i]));
        buffer_add_text(&query, "\"*");
    }

    struct span text = buffer_move(&query, txn->arena);
    return as_text(text.size ? text.data : NULL);
}

void db_index_words(struct txn *txn, const char *index, int64_t id, const char *words)
{
    db_run(txn, arena_format(txn->arena, "INSERT INTO %s (rowid, text) VALUES ($1, $2)", index),
           VALUES(as_integer(id), as_text(words)));
}

void db_forget_words(struct txn *txn, const char *index, int64_t id, const char *words)
{
    db_run(txn,
           arena_format(txn->arena, "INSERT INTO %s (%s, rowid, text) VALUES ('delete', $1, $2)",
                        index, index),
           VALUES(as_integer(id), as_text(words)));
}

bool db_tidy_words(struct txn *txn, const char *index, bool is_first_step)
{
    enum { PAGES = 64 };
    const char *count_changes = "SELECT total_changes()";
    const struct db_value *before = db_row(txn, count_changes, NO_VALUES);

    db_run(txn,
           arena_format(txn->arena, "INSERT INTO %s (%s, rank) VALUES ('merge', $1)", index, index),
           VALUES(as_integer(is_first_step ? -PAGES : PAGES)));

    const struct db_value *after = db_row(txn, count_changes, NO_VALUES);
    return before && after && after[0].integer - before[0].integer >= 2;
}
