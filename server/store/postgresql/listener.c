/*
 * Hears of events on a connection and a thread of its own. A notification only says "look now":
 * the events are read from their table, so one that is missed costs time and nothing else.
 */
#include <poll.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "store/postgresql/connection.h"

enum { PAUSE = 500 }; /* milliseconds between two looks at the seat */

struct listener {
    struct seat *seat;
    void (*notify)(void *context);
    void *context;
    pthread_t thread;
    int stop; /* becomes readable */
};

/* False if it is to stop. A socket of -1 is ignored. */
static bool wait_for(const struct listener *listener, int socket)
{
    struct pollfd sources[] = {{listener->stop, POLLIN, 0}, {socket, POLLIN, 0}};

    poll(sources, COUNT_OF(sources), PAUSE);
    return !sources[0].revents;
}

static bool has_input(PGconn *server)
{
    return poll(&(struct pollfd){PQsocket(server), POLLIN, 0}, 1, 0) > 0;
}

/* Until the server is lost or given up. The answer to LISTEN is news, for what came before it. */
static void relay(const struct listener *listener, PGconn *server, unsigned term)
{
    while (wait_for(listener, PQsocket(server)) && seat_is_in_term(listener->seat, term)) {
        if (!has_input(server))
            continue;
        if (!PQconsumeInput(server))
            return;
        for (PGresult *result; !PQisBusy(server) && (result = PQgetResult(server));)
            PQclear(result);
        for (PGnotify *notification; (notification = PQnotifies(server));)
            PQfreemem(notification);
        listener->notify(listener->context);
    }
}

static void ignore_notice(void *context, const char *message)
{
    (void)context;
    (void)message;
}

static void *keep_listening(void *context)
{
    const struct listener *listener = context;

    do {
        unsigned term;
        PGconn *server = seat_join(listener->seat, &term);

        PQsetNoticeProcessor(server, ignore_notice, NULL);
        if (PQstatus(server) == CONNECTION_OK && PQsendQuery(server, "LISTEN " EVENTS_CHANNEL))
            relay(listener, server, term);
        PQfinish(server);
    } while (wait_for(listener, -1));
    return NULL;
}

struct listener *postgresql_listen(const struct txn *writer, void (*notify)(void *context),
                                   void *context)
{
    struct listener *listener = malloc(sizeof *listener);

    if (!listener)
        return NULL;
    *listener =
        (struct listener){link_of(writer)->seat, notify, context, .stop = eventfd(0, EFD_CLOEXEC)};
    if (listener->stop >= 0 &&
        pthread_create(&listener->thread, NULL, keep_listening, listener) == 0)
        return listener;
    if (listener->stop >= 0)
        close(listener->stop);
    free(listener);
    return NULL;
}

void postgresql_stop_listening(struct listener *listener)
{
    eventfd_write(listener->stop, 1);
    pthread_join(listener->thread, NULL);
    close(listener->stop);
    free(listener);
}
