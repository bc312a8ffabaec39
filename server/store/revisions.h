/* Reading a stored request again, once a document that it names has come or has failed. */
#pragma once

#include "store/calls.h"

struct stored_request {
    int64_t call_id; /* of its first call */
    int64_t version;
    int64_t call_count;
    struct call *call;      /* as it arrived, with its documents; its loader frees it */
    identity_checks proofs; /* the checks that named the caller */
};

/* Fills in the rest from `call_id`. The call is NULL if there is no such request. */
void store_load_request(struct txn *txn, struct stored_request *request);

/* Revises its calls and their incidents, unless a later version has been read meanwhile. */
void store_revise_calls(struct txn *txn, const struct stored_request *request,
                        struct call_record *records);
