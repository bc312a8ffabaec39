/*
 * One client transaction with one address (RFC 3261 section 17.1.2). It has a socket of its own,
 * so a call never waits on a connection that has died unnoticed, or behind another call.
 */
#pragma once

#include "framer.h"
#include "locator.h"
#include "queue.h"
#include "wire.h"

/* The owner fills in the first group, and `request` once it is open. */
struct exchange {
    struct sip *sip;
    struct destination destination;
    const char *server_name;
    char branch[48];
    /* With the final response, or with NULL and `failure`. It may close the exchange. */
    void (*done)(void *context, const struct message *response);
    void *context;

    struct queue request;
    union address local;
    bool is_established; /* so the request may have arrived */
    bool is_proceeding;  /* a provisional response has come */
    const char *failure;

    struct wire wire;
    psapd_watch *watch;
    psapd_timer *repeat;
    int64_t interval;
    bool is_connected;
    size_t sent;
    struct queue input;
    struct framer framer;
};

/* False, with `failure`. It must be closed in any case. */
bool exchange_open(struct exchange *exchange);
void exchange_close(struct exchange *exchange);
