/* A document that a call names by URI, and how fetching it stands. */
#pragma once

#include <jansson.h>
#include <stdint.h>

#include "base/arena.h"
#include "base/emit.h"

enum fetch_purpose {
    FETCH_ALERT,
    FETCH_LOCATION,
    FETCH_DATA,
    FETCH_CERTIFICATE,
};

enum fetch_state {
    FETCH_PENDING, /* also between attempts */
    FETCH_DONE,
    FETCH_FAILED,
    FETCH_REFUSED,
};

extern const char *const fetch_purpose_names[];
extern const char *const fetch_state_names[];

struct fetch {
    const char *uri;
    enum fetch_purpose purpose;
    const char *data_type; /* for FETCH_DATA, if it is known */

    enum fetch_state state;
    const char *detail; /* why it is not done */
    int64_t attempts;
    int64_t due; /* of the next attempt; 0 is at once */
    bool is_under_way;
    int64_t version; /* of the request, when this was last settled: the order of arrival */

    /* The latest good document. A location that is asked for again keeps it meanwhile. */
    int64_t fetched;
    const char *content_type;
    struct span content;
};

typedef LIST_OF(struct fetch) fetch_list;

struct fetch fetch_copy(struct arena *arena, const struct fetch *fetch);
const struct fetch *fetch_find(const fetch_list *fetches, const char *uri);
bool fetches_await_alert(const fetch_list *fetches);

void emit_fetches(struct emitter *out, const char *key, const fetch_list *fetches);
