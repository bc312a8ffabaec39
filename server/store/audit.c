#include "store/audit.h"

#include <inttypes.h>
#include <sodium.h>
#include <stdio.h>

#include "base/clock.h"
#include "base/text.h"
#include "store/query.h"

#define SELECT_ENTRIES "SELECT id, at, actor, action, subject, detail, hash FROM audit"
enum { STEP = 1000, HASH_SIZE = 2 * crypto_hash_sha256_BYTES + 1 };

/* Stored hashes outlive this code. docs/operation.md gives the same recipe. */
static const char *hash_of(struct arena *arena, const char *previous,
                           const struct audit_entry *entry)
{
    const char *const fields[] = {
        previous,
        arena_format(arena, "%" PRId64, entry->id),
        arena_format(arena, "%s", time_format(entry->at).text),
        entry->actor,
        entry->action,
        entry->subject,
        entry->detail,
    };
    unsigned char digest[crypto_hash_sha256_BYTES];
    char hex[HASH_SIZE];
    crypto_hash_sha256_state state;

    crypto_hash_sha256_init(&state);
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        struct span field = span_of(fields[i]);

        crypto_hash_sha256_update(&state, (const unsigned char *)field.data, field.size + 1);
    }
    crypto_hash_sha256_final(&state, digest);
    return arena_copy(arena, span_of(sodium_bin2hex(hex, sizeof hex, digest, sizeof digest)));
}

static audit_entries read_entries(struct txn *txn, db_rows rows)
{
    audit_entries entries = {0};

    for (size_t i = 0; i < rows.count; i++) {
        const struct db_value *row = rows.items[i];
        struct audit_entry entry = {row[0].integer, row[1].integer, row[2].text, row[3].text,
                                    row[4].text,    row[5].text,    row[6].text};

        LIST_ADD(txn->arena, &entries, entry);
    }
    return entries;
}

static struct audit_entry read_end(struct txn *txn)
{
    const struct db_value *row = db_row(txn, "SELECT id, hash FROM audit_end", NO_VALUES);

    return (struct audit_entry){.id = row ? row[0].integer : 0, .hash = row ? row[1].text : ""};
}

static void write_end(struct txn *txn, const struct audit_entry *last)
{
    db_run(txn, "UPDATE audit_end SET id = $1, hash = $2",
           VALUES(as_integer(last->id), as_text(last->hash)));
}

void store_audit_all(struct txn *txn, const struct audit_entry *deeds, size_t count)
{
    struct audit_entry last = read_end(txn);

    for (size_t i = 0; i < count; i++) {
        struct audit_entry entry = deeds[i];

        entry.id = db_take_id(txn, "audit");
        entry.at = clock_now();
        entry.hash = hash_of(txn->arena, last.hash, &entry);
        db_run(txn,
               "INSERT INTO audit (id, at, actor, action, subject, detail, hash)"
               " VALUES ($1, $2, $3, $4, $5, $6, $7)",
               VALUES(as_integer(entry.id), as_integer(entry.at), as_text(entry.actor),
                      as_text(entry.action), as_text(entry.subject), as_text(entry.detail),
                      as_text(entry.hash)));
        last = entry;
    }
    write_end(txn, &last);
}

void store_audit(struct txn *txn, const char *actor, const char *action, const char *subject,
                 const char *detail)
{
    struct audit_entry deed = {
        .actor = actor, .action = action, .subject = subject, .detail = detail};

    store_audit_all(txn, &deed, 1);
}

void store_begin_audit_chain(struct txn *txn)
{
    struct audit_entry last = read_end(txn);

    if (last.id)
        return;

    audit_entries entries = read_entries(
        txn, db_query(txn, SELECT_ENTRIES " WHERE hash IS NULL ORDER BY id", NO_VALUES));
    for (size_t i = 0; i < entries.count; i++) {
        entries.items[i].hash = hash_of(txn->arena, last.hash, &entries.items[i]);
        last = entries.items[i];
        db_run(txn, "UPDATE audit SET hash = $2 WHERE id = $1",
               VALUES(as_integer(last.id), as_text(last.hash)));
    }
    if (entries.count)
        write_end(txn, &last);
}

audit_entries store_find_audit(struct txn *txn, const struct audit_filter *filter, size_t limit)
{
    struct query query = query_begin(txn, SELECT_ENTRIES);

    query_filter(&query, "actor = $", as_text(filter->actor));
    query_filter(&query, "action = $", as_text(filter->action));
    query_filter(&query, "subject = $", as_text(filter->subject));
    query_filter(&query, "at >= $", as_optional(filter->from));
    query_filter(&query, "at < $", as_optional(filter->to));
    query_filter(&query, "id < $", as_optional(filter->before_id));
    return read_entries(txn, query_finish(&query, "id DESC", limit));
}

static bool step_onto(struct arena *arena, struct audit_walk *walk, const struct audit_entry *entry)
{
    if (entry->id != walk->id + 1)
        return error_set(&walk->fault, "Entry %" PRId64 " was removed.", walk->id + 1);
    if (!text_equal(entry->hash, hash_of(arena, walk->hash, entry)))
        return error_set(&walk->fault, "Entry %" PRId64 " was altered.", entry->id);
    walk->id = entry->id;
    snprintf(walk->hash, sizeof walk->hash, "%s", entry->hash);
    walk->has_met_wanted |= text_same(entry->hash, walk->wanted_hash);
    return true;
}

static void check_end(struct audit_walk *walk, struct audit_entry end)
{
    if (end.id > walk->id)
        error_set(&walk->fault, "Entry %" PRId64 " was removed.", walk->id + 1);
    else if (end.id != walk->id || !text_equal(end.hash, walk->hash))
        error_set(&walk->fault, "The end of the log was altered.");
    else if (walk->wanted_hash && !walk->has_met_wanted)
        error_set(&walk->fault, "No entry has the given hash, so the log was written anew.");
}

void store_walk_audit(struct txn *txn, struct audit_walk *walk)
{
    audit_entries entries =
        read_entries(txn, db_query(txn, SELECT_ENTRIES " WHERE id > $1 ORDER BY id LIMIT $2",
                                   VALUES(as_integer(walk->id), as_integer(STEP))));

    for (size_t i = 0; i < entries.count; i++) {
        if (!step_onto(txn->arena, walk, &entries.items[i])) {
            walk->has_ended = true;
            return;
        }
    }
    walk->has_ended = entries.count < STEP;
    if (walk->has_ended)
        check_end(walk, read_end(txn));
}
