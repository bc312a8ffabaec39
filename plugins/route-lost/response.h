/* Reads the answer to a findService request. */
#pragma once

#include <time.h>

#include "common/bytes.h"

enum { MOST_URIS = 4, TEXT_SIZE = 320 };

/* It owns no memory, so it can be copied. An absent text is empty. */
struct response {
    char uris[MOST_URIS][TEXT_SIZE];
    size_t uri_count;
    char name[TEXT_SIZE];
    char detail[TEXT_SIZE];
    bool failed;
    time_t expires;           /* 0 if it may not be kept */
    char redirect[TEXT_SIZE]; /* the name of another server */
    char valid[TEXT_SIZE];
    char invalid[TEXT_SIZE];
    char unchecked[TEXT_SIZE];
};

void response_read(struct response *response, bytes content);
void response_fail(struct response *response, const char *format, ...) PSAPD_PRINTF(2);
