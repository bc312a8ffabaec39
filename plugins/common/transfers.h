/*
 * HTTP transfers for a plugin, run by libcurl on a thread of their own: handshakes and name
 * look-ups must not hold up the event loop. These functions, and `done`, run on the loop.
 */
#pragma once

#include <curl/curl.h>
#include <sys/queue.h>

#include "common/bytes.h"

struct transfers;

struct transfer {
    CURL *easy; /* its owner may set more options before the transfer is added */
    size_t size_limit;
    void (*done)(void *context);
    void *context;

    /* The outcome. CURLE_FILESIZE_EXCEEDED is a body over the limit. */
    CURLcode result;
    long status;
    char *content;
    size_t size;

    struct transfers *transfers;
    struct curl_slist *headers;
    TAILQ_ENTRY(transfer) link;
};

/* The options tls_cert and tls_key of a plugin that makes transfers, and ca_file. */
#define TRANSFER_TLS_OPTIONS                                                                       \
    {.name = "ca_file",                                                                            \
     .type = PSAPD_PATH,                                                                           \
     .help = "The PEM certificates of the only authorities that are believed. Without it, the "    \
             "system's."},                                                                         \
        {.name = "tls_cert",                                                                       \
         .type = PSAPD_PATH,                                                                       \
         .help = "The PEM certificate chain that the centre presents as a client."},               \
    {                                                                                              \
        .name = "tls_key", .type = PSAPD_PATH, .help = "The certificate's PEM key."                \
    }

/* Whether the files of those options can be used. If not, it has called the host's `fail`. */
bool transfers_check_options(const struct psapd_host *host, psapd_plugin *self);

struct transfers *transfers_start(const struct psapd_host *host, psapd_plugin *self);

/* Ends each transfer with CURLE_ABORTED_BY_CALLBACK. Their `done` must add no other. */
void transfers_stop(struct transfers *transfers);

/*
 * Sets up a GET by HTTPS with a verified certificate, on a connection of its own, which follows no
 * redirect and uses no proxy. The transfer must be released, also if this fails.
 */
bool transfer_init(struct transfer *transfer, struct transfers *transfers, const char *url,
                   int64_t timeout);

/* False for a value that would not stay on its line. */
bool transfer_add_header(struct transfer *transfer, const char *name, const char *value);

/* `content` must last until the transfer is done. */
bool transfer_post(struct transfer *transfer, const char *content_type, bytes content);

void transfer_begin(struct transfer *transfer);
void transfer_release(struct transfer *transfer);

/* Why it brought no answer, in a sentence. */
const char *transfer_failure(const struct transfer *transfer);
