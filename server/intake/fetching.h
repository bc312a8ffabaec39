/*
 * Fetching in the background. The store says what is due, so nothing is lost with a restart: each
 * round takes due fetches for an attempt, and requests that have a new document for a rereading.
 * Runs on the event loop, except where it says otherwise.
 */
#pragma once

#include <sys/queue.h>

#include "host/host.h"
#include "intake/checks.h"
#include "intake/registry.h"
#include "store/fetches.h"
#include "store/rounds.h"

struct fetching_setup {
    struct host *host;
    struct store *store;
    struct checks *checks;
    const struct routing *routing;
    struct registry *registry;
    int64_t answer_wait;
    int64_t most_attempts;
};

/* attempt.c, rereading.c and wait.c share this. */
struct fetching {
    struct fetching_setup setup;
    struct workers *workers; /* that read documents, which may be large */
    TAILQ_HEAD(, wait) waits;
    size_t attempts;   /* under way */
    size_t rereadings; /* the same */
    size_t trips;      /* to the store, the rereadings' aside */

    struct rounds rounds;
    size_t attempt_room; /* these four are of the current round */
    size_t rereading_room;
    due_fetches due;
    id_list stale;
};

struct attempt;

struct fetching *fetching_new(struct fetching_setup setup);
void fetching_start(struct fetching *fetching);

/* Begins nothing more, and says whether all that it had begun to store is stored. */
bool fetching_drain(struct fetching *fetching);

/* After host_release(), which ends the attempts. They are made again after the next start. */
void fetching_free(struct fetching *fetching);

/* From any thread: something in the store has become due. */
void fetching_look_soon(struct fetching *fetching);

/* Takes over an attempt, ended or not, and stores its outcome. With the id 0, drops it. */
void fetching_adopt(struct attempt *attempt, struct fetch_id id);
