/* What is the same for every engine: choosing one, and keeping failure sticky. */
#include <stdlib.h>

#include "store/engine.h"

#ifdef HAVE_POSTGRESQL
static const struct engine *const shared_engine = &postgresql_engine;
#else
static const struct engine *const shared_engine = NULL;
#endif

bool store_check_uri(const char *uri, struct error *error)
{
    if (!span_starts_with(span_of(uri), "postgresql://") &&
        !span_starts_with(span_of(uri), "postgres://"))
        return error_set(error, "must begin with postgresql://, or be left out for SQLite");
    return shared_engine || error_set(error, "cannot be used: psapd was built without libpq");
}

static struct txn *open_like(struct txn model, struct error *error)
{
    struct txn *txn = malloc(sizeof *txn);

    if (!txn || !(model.arena = arena_new())) {
        free(txn);
        error_no_memory(error);
        return NULL;
    }
    *txn = model;
    txn->engine = txn->place.uri ? shared_engine : &sqlite_engine;
    txn->engine->connect(txn);
    if (txn->failed) {
        *error = txn->error;
        db_close(txn);
        return NULL;
    }
    arena_free(txn->arena);
    txn->arena = NULL;
    return txn;
}

struct txn *db_open(struct store_place place, enum db_use use, struct error *error)
{
    if (place.uri && !store_check_uri(place.uri, error)) {
        error_prefix(error, "\"database\" ");
        return NULL;
    }
    return open_like((struct txn){.place = place, .use = use}, error);
}

struct txn *db_open_reader(const struct txn *writer, struct error *error)
{
    return open_like((struct txn){.place = writer->place, .use = DB_READS, .writer = writer},
                     error);
}

void db_close(struct txn *txn)
{
    if (!txn)
        return;
    txn->engine->disconnect(txn);
    arena_free(txn->arena);
    free(txn);
}

bool db_is_sound(struct txn *txn)
{
    if (!txn->failed && (!txn->arena || arena_failed(txn->arena)))
        txn->failed = !error_no_memory(&txn->error);
    return !txn->failed;
}

void db_begin(struct txn *txn)
{
    txn->arena = arena_new();
    txn->failed = false;
    txn->has_written = false;
    txn->added_events = false;
    if (db_is_sound(txn))
        txn->engine->begin(txn);
}

bool db_end(struct txn *txn)
{
    db_is_sound(txn);
    txn->engine->end(txn);
    arena_free(txn->arena);
    txn->arena = NULL;
    return !txn->failed;
}

bool db_settle(struct txn *txn)
{
    txn->failed = false;
    if (txn->engine->settle)
        txn->engine->settle(txn);
    return !txn->failed;
}

db_rows db_query(struct txn *txn, const char *sql, struct db_values values)
{
    db_rows rows = db_is_sound(txn) ? txn->engine->query(txn, sql, values) : (db_rows){0};

    return db_is_sound(txn) ? rows : (db_rows){0};
}

const struct db_value *db_row(struct txn *txn, const char *sql, struct db_values values)
{
    db_rows rows = db_query(txn, sql, values);

    return rows.count ? rows.items[0] : NULL;
}

int64_t db_number(struct txn *txn, const char *sql, struct db_values values)
{
    const struct db_value *row = db_row(txn, sql, values);

    return row ? row[0].integer : 0;
}

const struct db_value *db_row_named(struct txn *txn, const char *select, const char *name)
{
    return db_row(txn, arena_format(txn->arena, "%s WHERE %s", select, txn->engine->same_name),
                  VALUES(as_text(name)));
}

void db_run(struct txn *txn, const char *sql, struct db_values values)
{
    if (db_is_sound(txn))
        txn->engine->run(txn, sql, values);
}

int64_t db_change(struct txn *txn, const char *sql, struct db_values values)
{
    return db_is_sound(txn) ? txn->engine->change(txn, sql, values) : 0;
}

int64_t db_insert(struct txn *txn, const char *sql, struct db_values values)
{
    return db_is_sound(txn) ? txn->engine->insert(txn, sql, values) : 0;
}

int64_t db_take_id(struct txn *txn, const char *table)
{
    return db_is_sound(txn) ? txn->engine->take_id(txn, table) : 1;
}

void db_skip_ids(struct txn *txn, const char *table, int64_t next_id)
{
    if (db_is_sound(txn))
        txn->engine->skip_ids(txn, table, next_id);
}
