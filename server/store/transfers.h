/* The outbox's side of passing incidents on, and of text messages to senders. */
#pragma once

#include "incident/transfer.h"
#include "store/outbox.h"

/*
 * A transfer's notice has the data {"call_id", "asserted", "with_notes"}, and a message's
 * {"uri", "text"}. Each of these needs an incident that has been saved.
 */
void store_post_transfer(struct txn *txn, const struct incident *incident);
void store_post_sequel(struct txn *txn, const struct incident *incident, const struct call *call,
                       enum sequel sequel);
void store_withdraw_transfer(struct txn *txn, int64_t incident_id);

/* From now on, texts from the call's origin join its incident. */
void store_post_message(struct txn *txn, const struct incident *incident, int64_t call_id,
                        const char *uri, const char *text);

/* How an attempt ended. `failure` is in the notice. */
struct delivery_result {
    const struct notice *notice;
    int64_t last_step_id; /* of all timelines, when the call was made up */
    struct pair centre;   /* that took it: a name or NULL, and a URI */
    bool is_final;        /* the failure */
};

void store_settle_transfer(struct txn *txn, const struct delivery_result *result);
void store_settle_message(struct txn *txn, const struct notice *notice, const char *report);

/* Whether a call waits that a next hop has failed to take. */
bool store_has_failed_transfer(struct txn *txn);
