/* The call log: every answered request, with its bytes and what was read from them. */
#pragma once

#include "formats/call_json.h"
#include "store/incidents.h"

/* A request's calls, made ready for the writer so that it has little left to do. */
struct call_record;

/* Lives in the call's arena, which says if memory ran out. */
struct call_record *call_records_prepare(struct call *first);

/* Logs the calls and files them under incidents. Sets their ids and final dispositions. */
void store_add_calls(struct txn *txn, struct call_record *records);

/* After that: a request that was refused displaces the oldest of its kind beyond `room` bytes. */
void store_limit_refusals(struct txn *txn, const struct call_record *records, int64_t room);

/* A step of the indexing that adding put off. Searches are complete without it, but slower. */
void store_index_calls(struct txn *txn);

/* A member that is 0 or NULL matches everything. */
struct call_filter {
    struct search search;
    int64_t id;
    int64_t incident_id;
    const char *request_id;
    const char *disposition;
    int64_t before_id;
};

struct call_summary {
    struct call_outcome outcome;
    const char *title;
    const char *sender;
    const char *origin;
    const char *request_id;
};

typedef LIST_OF(struct call_summary) call_summaries;
typedef LIST_OF(int64_t) id_list;

/* Newest first. */
call_summaries store_find_calls(struct txn *txn, const struct call_filter *filter, size_t limit);

/* The whole call: a new reference, or NULL. */
json_t *store_call_json(struct txn *txn, const struct call_summary *call);

bool store_call_raw(struct txn *txn, int64_t id, struct span *raw);
bool store_call_resource(struct txn *txn, int64_t id, int64_t number, struct span *content);

/* How many calls of its request come before it. */
size_t store_call_position(struct txn *txn, const struct call_outcome *call);
