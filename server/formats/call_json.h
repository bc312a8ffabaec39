/* A call as the API shows it (docs/api.md). Each returns a new reference, or NULL. */
#pragma once

#include "base/json.h"
#include "formats/call.h"

/* What was read from the request, which filing the call does not change. */
json_t *call_reading_json(const struct call *call);

json_t *findings_json(const struct findings *findings);
/* The other way: adds those of an array whose code begins with `prefix`. */
void findings_read_json(struct findings *findings, const json_t *array, const char *prefix);

json_t *location_json(const struct location *location);
json_t *alert_json(const struct alert *alert);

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
