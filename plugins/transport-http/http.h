/* What the files of transport-http share. All of it runs on the server's event loop. */
#pragma once

#include <gnutls/gnutls.h>
#include <microhttpd.h>
#include <sys/queue.h>

#include "common/bytes.h"

/* A libmicrohttpd without a thread, which the host's watch and timer drive. */
struct listener {
    struct http *http;
    struct MHD_Daemon *daemon;
    psapd_watch *watch;
    psapd_timer *timer;
    bool is_secure;
    size_t connection_count;
    TAILQ_HEAD(, deadline) running; /* the nearest first */
    SLIST_ENTRY(listener) link;
};

/* The plugin's state. */
struct http {
    const struct psapd_host *host;
    psapd_plugin *self;
    SLIST_HEAD(, listener) listeners;
    size_t unanswered; /* requests that have begun */
    size_t buffered;   /* their bytes */
    bool is_draining;

    /* The newest first. An older one stays, since a connection may be using it. */
    struct credentials {
        gnutls_certificate_credentials_t gnutls;
        struct credentials *older;
    } * credentials;
};
