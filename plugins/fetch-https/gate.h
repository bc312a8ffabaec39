/*
 * The check of each address, made as libcurl is about to connect to it, so that no answer of the
 * DNS can get round it. It also limits the rate to one address, which many names may share.
 */
#pragma once

#include <curl/curl.h>
#include <netinet/in.h>

#include "fetch-https/pace.h"
#include "fetch-https/policy.h"

/* Used by the transfers' thread alone. A zeroed one is ready. */
struct gate {
    struct {
        struct in6_addr address;
        struct pace pace;
    } recent[1024];
};

/* One transfer's way through the gate. It belongs to the transfers' thread while that runs. */
struct passage {
    struct gate *gate;
    char *allowed; /* a copy of allow_addresses, or NULL */
    int64_t rate;

    bool has_connected; /* to any address; or tried to */
    char refusal[SENTENCE_SIZE];
    bool was_too_often;
};

bool gate_guard(CURL *easy, struct passage *passage);
