#include "api/door.h"

#include <errno.h>
#include <psapd/plugin.h>
#include <stdlib.h>
#include <unistd.h>

enum { ACCEPTS_PER_TURN = 16, REST = 100 };

struct door {
    int listener;
    struct MHD_Daemon *daemon;
    struct watch *watch;
    struct timer *rest;
};

static bool accept_one(struct door *door)
{
    struct sockaddr_storage peer;
    socklen_t size = sizeof peer;
    int socket =
        accept4(door->listener, (struct sockaddr *)&peer, &size, SOCK_NONBLOCK | SOCK_CLOEXEC);

    if (socket >= 0) {
        MHD_add_connection(door->daemon, socket, (struct sockaddr *)&peer, size);
    } else if (errno != EAGAIN && errno != ECONNABORTED) {
        /* The listener stays readable, so without a rest the loop would spin. */
        watch_set(door->watch, 0);
        timer_start(door->rest, REST);
    }
    return socket >= 0;
}

static void on_readable(void *context, int readiness)
{
    (void)readiness;
    for (int count = 0; count < ACCEPTS_PER_TURN && accept_one(context); count++)
        continue;
}

static void begin_accepting(void *context)
{
    struct door *door = context;

    watch_set(door->watch, PSAPD_READABLE);
}

struct door *door_open(struct loop *loop, int listener, struct MHD_Daemon *daemon)
{
    struct door *door = malloc(sizeof *door);

    if (!door) {
        close(listener);
        return NULL;
    }
    *door = (struct door){listener, daemon, watch_new(loop, listener, on_readable, door),
                          timer_new(loop, begin_accepting, door)};
    if (!door->watch || !door->rest) {
        door_close(door);
        return NULL;
    }
    begin_accepting(door);
    return door;
}

void door_close(struct door *door)
{
    watch_free(door->watch);
    timer_free(door->rest);
    close(door->listener);
    free(door);
}
