/* A caller or a callee in the canonical forms of RFC 8224 section 8. */
#pragma once

enum { URI_SIZE = 512, NUMBER_SIZE = 32 };

/* A form that the URI does not have is empty. */
struct party {
    char uri[URI_SIZE];
    char number[NUMBER_SIZE];
};

/* `uri` may be NULL. */
struct party party_of_uri(const char *uri);
