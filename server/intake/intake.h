/*
 * The way of a call: admit, decode, fetch, check, route, store, answer. No 2xx leaves before the
 * store has synced the call. Runs on the event loop, except where it says otherwise.
 */
#pragma once

#include "intake/registry.h"
#include "routing/routing.h"

extern const struct psapd_option intake_options[];

struct intake;

/* From now on, calls that the host's transports submit come here. */
struct intake *intake_new(const struct routing *routing, struct store *store,
                          const struct options *options);

/* Only once it has drained. */
void intake_free(struct intake *intake);

/* Says that the rest of the server has started. */
void intake_open(struct intake *intake);

/* For shutdown: whether every call has been answered. With `hurry`, no check is waited for. */
bool intake_drain(struct intake *intake, bool hurry);

enum { STATUS_LIMIT = 700 };

/* Of the requests since the start. */
struct answer_counts {
    int64_t by_status[STATUS_LIMIT];
};

const struct answer_counts *intake_answers(const struct intake *intake);

/* These from any thread. */
struct registry *intake_registry(const struct intake *intake);
void intake_fetch_soon(const struct intake *intake); /* a stored fetch has become due */
bool intake_is_ready(const struct intake *intake);
bool intake_is_shedding(const struct intake *intake);
