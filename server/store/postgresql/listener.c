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

enum { PAUSE = 500 }; /* milliseconds between two attempts to connect */

struct listener {
    const char *uri;
    void (*notify)(void *context);
    void *context;
    pthread_t thread;
    int stop; /* becomes readable */
};

/* False if it is to stop. A socket of -1 is ignored. */
static bool wait_for(const struct listener *listener, int socket, int milliseconds)
{
    struct pollfd sources[] = {{listener->stop, POLLIN, 0}, {socket, POLLIN, 0}};

    poll(sources, COUNT_OF(sources), milliseconds);
    return !sources[0].revents;
}

/* Until the connection is lost. The answer to LISTEN counts as news, for what came before it. */
static void relay(const struct listener *listener, PGconn *server)
{
    while (wait_for(listener, PQsocket(server), -1) && PQconsumeInput(server)) {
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
        PGconn *server = postgresql_dial(listener->uri);

        PQsetNoticeProcessor(server, ignore_notice, NULL);
        if (PQstatus(server) == CONNECTION_OK && PQsendQuery(server, "LISTEN " EVENTS_CHANNEL))
            relay(listener, server);
        PQfinish(server);
    } while (wait_for(listener, -1, PAUSE));
    return NULL;
}

struct listener *postgresql_listen(const char *uri, void (*notify)(void *context), void *context)
{
    struct listener *listener = malloc(sizeof *listener);

    if (!listener)
        return NULL;
    *listener = (struct listener){uri, notify, context, .stop = eventfd(0, EFD_CLOEXEC)};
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
