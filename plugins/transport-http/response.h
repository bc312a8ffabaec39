/* An answer as HTTP: its status in HTTP's terms, its header fields, and a small JSON body. */
#pragma once

#include "transport-http/http.h"

struct response {
    unsigned status;
    struct MHD_Response *content; /* NULL if memory is short; for MHD_destroy_response() */
};

struct response response_to(const struct psapd_answer *answer);

/* For a request that makes no call. */
struct response response_plain(unsigned status, const char *reason);
