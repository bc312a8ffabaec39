#include "api/crowd.h"

#include <stdlib.h>
#include <sys/resource.h>
#include <sys/socket.h>

struct guest {
    int socket;
    enum { IDLE, SERVED, DISMISSED } state;
    TAILQ_ENTRY(guest) link;
};

void crowd_init(struct crowd *crowd)
{
    TAILQ_INIT(&crowd->idle);
}

/* A quarter, since half are the callers' and the database and the fetches need some too. */
static size_t capacity(void)
{
    struct rlimit descriptors;

    if (getrlimit(RLIMIT_NOFILE, &descriptors) != 0 || descriptors.rlim_cur / 4 > CROWD_LIMIT)
        return CROWD_LIMIT;
    return descriptors.rlim_cur / 4;
}

static void dismiss(struct crowd *crowd, struct guest *guest)
{
    if (guest->state == IDLE)
        TAILQ_REMOVE(&crowd->idle, guest, link);
    crowd->count -= guest->state != DISMISSED;
    guest->state = DISMISSED;
}

struct guest *crowd_enter(struct crowd *crowd, int socket)
{
    struct guest *guest = malloc(sizeof *guest);

    if (!guest)
        return NULL;
    *guest = (struct guest){.socket = socket, .state = IDLE};
    TAILQ_INSERT_TAIL(&crowd->idle, guest, link);
    if (++crowd->count > capacity()) {
        struct guest *quietest = TAILQ_FIRST(&crowd->idle);

        shutdown(quietest->socket, SHUT_RDWR);
        dismiss(crowd, quietest);
    }
    return guest;
}

void crowd_leave(struct crowd *crowd, struct guest *guest)
{
    if (guest)
        dismiss(crowd, guest);
    free(guest);
}

void crowd_mark(struct crowd *crowd, struct guest *guest, bool is_served)
{
    if (!guest || guest->state == DISMISSED)
        return;
    if (guest->state == IDLE)
        TAILQ_REMOVE(&crowd->idle, guest, link);
    guest->state = is_served ? SERVED : IDLE;
    if (!is_served)
        TAILQ_INSERT_TAIL(&crowd->idle, guest, link);
}
