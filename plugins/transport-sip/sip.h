/* One instance of the plugin, and the way back to a sender. All of it runs on the event loop. */
#pragma once

#include <netinet/in.h>
#include <openssl/types.h>
#include <sys/queue.h>
#include <sys/socket.h>

#include "common/bytes.h"

struct sip {
    const struct psapd_host *host;
    psapd_plugin *self;
    SSL_CTX *tls;
    SSL_CTX *client_tls;
    struct resolver *resolver; /* from the first sending on */
    LIST_HEAD(, sending) sendings;
    unsigned char loop_key[16];
    struct transactions *transactions;
    struct listener *listeners;
    struct udp_socket *udp_sockets;

    TAILQ_HEAD(, connection) connections; /* the one that has been quiet longest comes first */
    size_t connection_count;
    size_t connections_by_address[4096]; /* by a secret hash, of its /64 for IPv6 */
    size_t bytes_held;
    size_t answers_owed;
    bool draining;
    char scratch[65536]; /* for one read: more than the largest datagram */
};

union address {
    struct sockaddr any;
    struct sockaddr_in ipv4;
    struct sockaddr_in6 ipv6;
};

/* Where a request came from: a connection, or a datagram's socket. */
struct path {
    const char *protocol;
    union address peer;
    struct connection *connection;
    const SSL *tls;
    struct udp_socket *udp;
    union address local; /* to which a datagram was sent */
    uint16_t reply_port;
};
