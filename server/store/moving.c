#include "store/moving.h"

#include <inttypes.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/file.h"
#include "store/audit.h"
#include "store/db.h"

enum { ROWS_AT_ONCE = 100 };

/* All but SQLite's own and those of its search. Users come before their credentials. */
#define SELECT_TABLES                                                                              \
    "SELECT name, wr FROM pragma_table_list WHERE schema = 'main' AND type = 'table'"              \
    " AND name NOT LIKE 'sqlite%' AND name <> 'search_progress' ORDER BY name <> 'users', name"

struct move {
    struct txn *from;
    struct txn *to;
    moving_progress *progress;
};

struct table {
    const char *name;
    const char *select; /* the rows after the key $1, each with its key first */
    const char *insert;
    size_t column_count;
};

/* A table without a rowid is read by its first column, which is its key. */
static struct table describe(struct txn *from, const char *name, bool lacks_rowid)
{
    struct arena *arena = from->arena;
    db_rows columns =
        db_query(from, "SELECT name FROM pragma_table_info($1)", VALUES(as_text(name)));
    const char *key = lacks_rowid && columns.count ? columns.items[0][0].text : "rowid";
    struct buffer names = {0};
    struct buffer places = {0};

    for (size_t i = 0; i < columns.count; i++) {
        buffer_join(&names, ", ", columns.items[i][0].text);
        buffer_join(&places, ", ", arena_format(arena, "$%zu", i + 1));
    }

    const char *listed = buffer_move(&names, arena).data;
    return (struct table){
        .name = name,
        .select = arena_format(arena, "SELECT %s, %s FROM %s WHERE %s > $1 ORDER BY 1 LIMIT %d",
                               key, listed, name, key, ROWS_AT_ONCE),
        .insert = arena_format(arena, "INSERT INTO %s (%s) VALUES (%s)", name, listed,
                               buffer_move(&places, arena).data),
        .column_count = columns.count,
    };
}

/* Returns how many rows it copied. They have an arena of their own, so memory stays level. */
static int64_t copy_some(struct move move, const struct table *table, struct db_value *key,
                         struct buffer *key_bytes)
{
    struct arena *lasting[] = {move.from->arena, move.to->arena};
    struct arena *arena = arena_new();

    move.from->arena = move.to->arena = arena;
    db_rows rows = db_query(move.from, table->select, VALUES(*key));
    for (size_t i = 0; i < rows.count; i++)
        db_run(move.to, table->insert, (struct db_values){rows.items[i] + 1, table->column_count});
    if (rows.count) {
        *key = rows.items[rows.count - 1][0];
        buffer_clear(key_bytes);
        buffer_add(key_bytes, (struct span){key->text, key->size});
        key->text = buffer_span(key_bytes).data;
    }
    db_query(move.to, "SELECT 1", NO_VALUES); /* waits for them */
    move.from->arena = lasting[0];
    move.to->arena = lasting[1];
    arena_free(arena);
    return move.to->failed || key_bytes->failed ? 0 : (int64_t)rows.count;
}

static int64_t count_rows(struct txn *txn, const char *table)
{
    return db_number(txn, arena_format(txn->arena, "SELECT count(*) FROM %s", table), NO_VALUES);
}

static void copy_table(struct move move, struct table table)
{
    int64_t total = count_rows(move.from, table.name);
    struct db_value key = as_integer(INT64_MIN); /* in SQLite, also less than any blob */
    struct buffer key_bytes = {0};
    int64_t copied = 0;

    if (count_rows(move.to, table.name)) /* what the migrations have put there */
        db_run(move.to, arena_format(move.to->arena, "DELETE FROM %s", table.name), NO_VALUES);
    for (int64_t count; (count = copy_some(move, &table, &key, &key_bytes)) > 0;) {
        copied += count;
        if (copied < total)
            move.progress(table.name, copied, total);
    }
    buffer_release(&key_bytes);

    int64_t arrived = count_rows(move.to, table.name);
    if (move.from->failed || move.to->failed)
        return;
    if (arrived == total)
        move.progress(table.name, arrived, total);
    else
        move.to->failed = !error_set(&move.to->error, "%s has %" PRId64 " rows instead of %" PRId64,
                                     table.name, arrived, total);
}

static void copy_all(struct move move)
{
    db_rows tables = db_query(move.from, SELECT_TABLES, NO_VALUES);
    db_rows counters = db_query(move.from, "SELECT name, seq FROM sqlite_sequence", NO_VALUES);

    if (count_rows(move.to, "users") || count_rows(move.to, "calls"))
        move.to->failed = !error_set(&move.to->error, "it holds a centre already");
    for (size_t i = 0; i < tables.count && !move.from->failed && !move.to->failed; i++)
        copy_table(move, describe(move.from, tables.items[i][0].text, tables.items[i][1].integer));
    for (size_t i = 0; i < counters.count; i++)
        db_skip_ids(move.to, counters.items[i][0].text, counters.items[i][1].integer + 1);
    store_begin_audit_chain(move.to);
    store_audit(move.to, "psapctl", "database.move", NULL, "from SQLite to PostgreSQL");
    db_run(move.to, "ANALYZE calls, call_contents, incidents, marks, timeline", NO_VALUES);
}

static bool copy_in_transactions(struct move move, struct error *error)
{
    db_begin(move.from);
    db_begin(move.to);
    copy_all(move);

    bool is_read = db_end(move.from);
    move.to->failed |= !is_read;
    if (db_end(move.to))
        return true;
    return error_set(error, "nothing was moved. %s: %s", is_read ? "PostgreSQL" : "SQLite",
                     is_read ? move.to->error.text : move.from->error.text);
}

bool store_has_own_file(struct arena *arena, const char *data_folder)
{
    return access(arena_format(arena, "%s/" DB_FILE, data_folder), F_OK) == 0;
}

bool store_move(struct arena *arena, struct store_place place, moving_progress *progress,
                const char **kept, struct error *error)
{
    const char *path = arena_format(arena, "%s/" DB_FILE, place.folder);
    struct move move = {.progress = progress};

    if (!store_has_own_file(arena, place.folder))
        return error_set(error, "there is no %s to move", path);
    move.from = db_open((struct store_place){place.folder, NULL}, DB_WRITES, error);
    move.to = move.from ? db_open(place, DB_WRITES, error) : NULL;

    bool is_copied = move.to && copy_in_transactions(move, error);
    db_close(move.to);
    db_close(move.from);
    *kept = arena_format(arena, "%s.moved", path);
    return is_copied && file_move_synced(path, *kept, error);
}
