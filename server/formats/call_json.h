/* A call as the API shows it (docs/api.md). A json_t is a new reference, or NULL. */
#pragma once

#include "base/emit.h"
#include "formats/call.h"

/*
 * What was read from the request, which filing the call does not change; in the call's arena.
 * `best_location` is the text of the first location if that has been written already, or NULL.
 */
const char *call_reading_text(const struct call *call, const char *best_location);

const char *findings_text(struct arena *arena, const struct findings *findings);
json_t *findings_json(const struct findings *findings);
/* The other way: adds those of an array whose code begins with `prefix`. */
void findings_read_json(struct findings *findings, const json_t *array, const char *prefix);

void emit_location(struct emitter *out, const struct location *location);
void emit_alert(struct emitter *out, const char *key, const struct alert *alert);

/* What became of a call. */
struct call_outcome {
    int64_t id;
    int64_t incident_id;
    int64_t part_of;
    int64_t received;
    const char *disposition;
    int64_t status;
    int64_t alert_error;
};

/* The whole call from its three pieces. Takes over `reading` and `findings`. */
json_t *call_assemble_json(struct call_outcome outcome, json_t *reading, json_t *findings);

json_t *call_json(const struct call *call);
