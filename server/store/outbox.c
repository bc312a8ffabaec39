#include "store/outbox.h"

#include <sodium.h>

#include "base/clock.h"
#include "store/db.h"
#include "store/due.h"

#define LEASE (90 * SECOND)

#define SELECT_NOTICES                                                                             \
    "SELECT id, recipient, incident_id, message_id, event, created, attempts, failure, due, data"  \
    " FROM outbox"

static const char *copy(struct arena *arena, struct db_value value)
{
    return value.text ? arena_copy(arena, span_of(value.text)) : NULL;
}

static notice_list read_notices(struct arena *arena, db_rows rows)
{
    notice_list notices = {0};

    for (size_t i = 0; i < rows.count; i++) {
        const struct db_value *column = rows.items[i];
        struct notice notice;

        notice.id = column++->integer;
        notice.recipient = copy(arena, *column++);
        notice.incident_id = column++->integer;
        notice.message_id = copy(arena, *column++);
        notice.event = copy(arena, *column++);
        notice.created = column++->integer;
        notice.attempts = column++->integer;
        notice.failure = copy(arena, *column++);
        notice.due = column++->integer;
        notice.data = copy(arena, *column);
        LIST_ADD(arena, &notices, notice);
    }
    return notices;
}

void store_post_notice(struct txn *txn, const struct notice *notice)
{
    struct db_value incident_id = as_integer(notice->incident_id);
    struct db_value recipient = as_text(notice->recipient);
    bool must_wait =
        db_row(txn, "SELECT 1 FROM outbox WHERE incident_id = $1 AND recipient = $2 LIMIT 1",
               VALUES(incident_id, recipient));
    unsigned char random[16];
    char hex[2 * sizeof random + 1];

    /* Not the row's id, which a restored database would give out again. */
    randombytes_buf(random, sizeof random);
    sodium_bin2hex(hex, sizeof hex, random, sizeof random);
    db_insert(
        txn,
        "INSERT INTO outbox (incident_id, recipient, message_id, event, created, attempts, due,"
        " is_under_way, data) VALUES ($1, $2, $3, $4, $5, 0, $6, 0, $7)",
        VALUES(incident_id, recipient, as_text(arena_format(txn->arena, "msg_%s", hex)),
               as_text(notice->event), as_integer(clock_now()),
               as_optional(must_wait ? 0 : AT_ONCE), as_text(notice->data)));
}

notice_list store_take_notices(struct txn *txn, struct arena *arena, const char *recipient,
                               size_t limit)
{
    int64_t now = txn->now;

    db_run(txn, "UPDATE outbox SET due = $2 WHERE recipient = $1 AND due > $3",
           VALUES(as_text(recipient), as_integer(now), as_integer(now + FAR_FUTURE)));
    notice_list taken = read_notices(
        arena,
        db_query(txn,
                 SELECT_NOTICES " WHERE recipient = $1 AND due <= $2 ORDER BY due, id LIMIT $3",
                 VALUES(as_text(recipient), as_integer(now), as_integer((int64_t)limit))));
    for (size_t i = 0; i < taken.count; i++)
        db_run(txn, "UPDATE outbox SET due = $2, is_under_way = $3 WHERE id = $1",
               VALUES(as_integer(taken.items[i].id), as_integer(now + LEASE), as_holder(txn)));
    return taken;
}

void store_release_notices(struct txn *txn, const char *recipient)
{
    db_run(txn,
           "UPDATE outbox SET due = $2, is_under_way = 0 WHERE recipient = $1 AND due IS NOT NULL "
           "AND " AT_NO_LIVE_NODE,
           VALUES(as_text(recipient), as_integer(AT_ONCE)));
}

void store_defer_notice(struct txn *txn, const struct notice *notice)
{
    db_run(
        txn,
        "UPDATE outbox SET attempts = $2, failure = $3, due = $4, is_under_way = 0 WHERE id = $1",
        VALUES(as_integer(notice->id), as_integer(notice->attempts), as_text(notice->failure),
               as_integer(notice->due)));
}

void store_hasten_notice(struct txn *txn, int64_t id)
{
    db_run(txn, "UPDATE outbox SET due = $2 WHERE id = $1 AND due IS NOT NULL AND is_under_way = 0",
           VALUES(as_integer(id), as_integer(AT_ONCE)));
}

void store_remove_notice(struct txn *txn, const struct notice *notice)
{
    db_run(txn, "DELETE FROM outbox WHERE id = $1", VALUES(as_integer(notice->id)));
    db_run(
        txn,
        "UPDATE outbox SET due = $3 WHERE due IS NULL AND id ="
        " (SELECT min(id) FROM outbox WHERE incident_id = $1 AND recipient = $2)",
        VALUES(as_integer(notice->incident_id), as_text(notice->recipient), as_integer(AT_ONCE)));
}

notice_list store_list_notices(struct txn *txn, int64_t first_id, size_t limit)
{
    return read_notices(txn->arena,
                        db_query(txn, SELECT_NOTICES " WHERE id >= $1 ORDER BY id LIMIT $2",
                                 VALUES(as_integer(first_id), as_integer((int64_t)limit))));
}

int64_t store_oldest_notice(struct txn *txn)
{
    return db_number(
        txn, "SELECT created FROM outbox WHERE recipient NOT IN ($1, $2) ORDER BY id LIMIT 1",
        VALUES(as_text(TRANSFER_RECIPIENT), as_text(MESSAGE_RECIPIENT)));
}

int64_t store_count_notices(struct txn *txn)
{
    return db_number(txn, "SELECT count(*) FROM outbox", NO_VALUES);
}
