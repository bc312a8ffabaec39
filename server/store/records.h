/* The rows of one call. For this folder alone. */
#pragma once

#include "incident/ties.h"
#include "store/calls.h"
#include "store/db.h"

struct call_record {
    struct call *call;
    struct call_facts facts;
    struct ties ties;
    const char *reading;
    const char *words;
    const char *arrival; /* on the first, if the request names documents */
    struct call_record *next;
};

/* Gives the call its id, and files it if it is queued. */
void store_add_call(struct txn *txn, struct call_record *record, int64_t part_of);

/* Writes what was read from a call over what had been. Its answer stays. */
void store_replace_call(struct txn *txn, const struct call_record *record);

/* For a query that begins with SELECT_FACTS. */
#define SELECT_FACTS                                                                               \
    "SELECT id, alarm_id, received, intent, says_what_happened, title, sender, origin,"            \
    " identity_level, priority, priority_reason, place_grade, reading"                             \
    " FROM calls JOIN call_contents ON call_id = id"

struct call_facts store_read_facts(struct arena *arena, const struct db_value *column);
