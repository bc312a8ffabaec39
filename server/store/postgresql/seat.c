#include "store/postgresql/seat.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/macros.h"
#include "base/pair.h"

/* All empty for any server of the URI. */
struct whereabouts {
    char host[256];
    char address[64];
    char port[8];
};

struct seat {
    const char *uri;
    atomic_uint term;
    pthread_mutex_t lock;    /* for what follows, and for changing the term */
    struct whereabouts last; /* of the server that was taken */
    bool is_taken;
};

struct seat *seat_new(const char *uri)
{
    struct seat *seat = calloc(1, sizeof *seat);

    if (seat) {
        seat->uri = uri;
        pthread_mutex_init(&seat->lock, NULL);
    }
    return seat;
}

void seat_free(struct seat *seat)
{
    if (seat)
        pthread_mutex_destroy(&seat->lock);
    free(seat);
}

static PGconn *dial(const char *uri, const struct whereabouts *server)
{
    /* Each overrides what stands before it, unless it is empty. */
    const struct pair settings[] = {
        {"target_session_attrs", "read-write"},
        {"fallback_application_name", "psapd"},
        {"connect_timeout", "2"},
        {"keepalives_idle", "3"},
        {"keepalives_interval", "1"},
        {"tcp_user_timeout", "6000"},
        {"dbname", uri},
        {"client_encoding", "UTF8"},
        {"host", server->host},
        {"hostaddr", server->address},
        {"port", server->port},
    };
    const char *names[COUNT_OF(settings) + 1] = {0};
    const char *values[COUNT_OF(settings) + 1] = {0};

    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        names[i] = settings[i].name;
        values[i] = settings[i].value;
    }
    return PQconnectdbParams(names, values, true);
}

static void give_up(struct seat *seat)
{
    pthread_mutex_lock(&seat->lock);
    seat->is_taken = false;
    seat->term++;
    pthread_mutex_unlock(&seat->lock);
}

static void settle_at(struct seat *seat, const PGconn *server)
{
    pthread_mutex_lock(&seat->lock);
    snprintf(seat->last.host, sizeof seat->last.host, "%s", PQhost(server));
    snprintf(seat->last.address, sizeof seat->last.address, "%s", PQhostaddr(server));
    snprintf(seat->last.port, sizeof seat->last.port, "%s", PQport(server));
    seat->is_taken = true;
    pthread_mutex_unlock(&seat->lock);
}

PGconn *seat_join(struct seat *seat, unsigned *term)
{
    pthread_mutex_lock(&seat->lock);
    struct whereabouts last = seat->last;
    bool is_taken = seat->is_taken;
    *term = seat->term;
    pthread_mutex_unlock(&seat->lock);

    return is_taken ? dial(seat->uri, &last) : NULL;
}

PGconn *seat_take(struct seat *seat, unsigned *term)
{
    PGconn *server = seat_join(seat, term);

    if (PQstatus(server) == CONNECTION_OK)
        return server;
    PQfinish(server);
    give_up(seat);
    *term = seat->term;
    server = dial(seat->uri, &(struct whereabouts){0});
    if (PQstatus(server) == CONNECTION_OK)
        settle_at(seat, server);
    return server;
}

bool seat_is_in_term(const struct seat *seat, unsigned term)
{
    return seat->term == term;
}
