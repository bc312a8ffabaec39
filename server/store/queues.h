/* The queues that incidents are sorted into. */
#pragma once

#include "store/incidents.h"

struct queue {
    int64_t id;
    const char *name;
    const char *description;
};

typedef LIST_OF(struct queue) queue_list;

/* Names match in any letter case. */
bool store_find_queue(struct txn *txn, const char *name, struct queue *queue);
queue_list store_list_queues(struct txn *txn, int64_t after_id, size_t limit);

void queue_report_unknown(struct findings *findings, const char *name);

/* Adds the queue if it has no id yet, or else changes its description. */
void store_save_queue(struct txn *txn, struct queue *queue);
void store_remove_queue(struct txn *txn, int64_t id);

/* The open incidents of one queue. A shelved one is neither waiting nor claimed. */
struct queue_load {
    const char *name;
    int64_t waiting;
    int64_t claimed;
    int64_t shelved;
    int64_t waiting_since; /* of the one that has waited longest, or 0 */
};

typedef LIST_OF(struct queue_load) queue_loads;

queue_loads store_queue_loads(struct txn *txn);
