#include "base/loop.h"

#include <event2/event.h>
#include <event2/thread.h>
#include <psapd/plugin.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/log.h"

struct loop {
    struct event_base *base;
    int bell; /* libevent would wake the loop while it still holds a lock that the loop needs */
    struct watch *postman;
    pthread_mutex_t lock; /* for the letters */
    struct letter *letters;
    struct letter **letters_end;
};

struct timer {
    struct event *event;
    void (*fire)(void *context);
    void *context;
};

struct watch {
    struct event *event;
    void (*ready)(void *context, int readiness);
    void *context;
    int readiness;
};

void loop_post(struct loop *loop, struct letter *letter)
{
    letter->next = NULL;
    pthread_mutex_lock(&loop->lock);
    bool is_first = !loop->letters;
    *loop->letters_end = letter;
    loop->letters_end = &letter->next;
    pthread_mutex_unlock(&loop->lock);
    if (is_first)
        eventfd_write(loop->bell, 1);
}

void loop_deliver(struct loop *loop)
{
    pthread_mutex_lock(&loop->lock);
    struct letter *letter = loop->letters;
    loop->letters = NULL;
    loop->letters_end = &loop->letters;
    pthread_mutex_unlock(&loop->lock);

    for (struct letter *next; letter; letter = next) {
        next = letter->next;
        letter->deliver(letter->context);
    }
}

static void deliver_letters(void *context, int readiness)
{
    struct loop *loop = context;

    (void)readiness;
    eventfd_read(loop->bell, &(eventfd_t){0});
    log_hold();
    loop_deliver(loop);
    log_flush();
}

struct loop *loop_new(void)
{
    struct loop *loop = calloc(1, sizeof *loop);

    if (!loop)
        return NULL;
    pthread_mutex_init(&loop->lock, NULL);
    loop->letters_end = &loop->letters;
    loop->bell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (loop->bell >= 0 && evthread_use_pthreads() == 0)
        loop->base = event_base_new();
    if (loop->base)
        loop->postman = watch_new(loop, loop->bell, deliver_letters, loop);
    if (loop->postman) {
        watch_set(loop->postman, PSAPD_READABLE);
        return loop;
    }
    loop_free(loop);
    return NULL;
}

void loop_free(struct loop *loop)
{
    if (!loop)
        return;
    watch_free(loop->postman);
    if (loop->bell >= 0)
        close(loop->bell);
    if (loop->base)
        event_base_free(loop->base);
    pthread_mutex_destroy(&loop->lock);
    free(loop);
}

void loop_run(struct loop *loop)
{
    event_base_loop(loop->base, EVLOOP_NO_EXIT_ON_EMPTY);
}

void loop_stop(struct loop *loop)
{
    event_base_loopbreak(loop->base);
}

static void on_timer(evutil_socket_t descriptor, short what, void *context)
{
    struct timer *timer = context;

    (void)descriptor;
    (void)what;
    timer->fire(timer->context);
}

static struct timer *make_timer(struct loop *loop, int source, short what,
                                void (*fire)(void *context), void *context)
{
    struct timer *timer = malloc(sizeof *timer);

    if (!timer)
        return NULL;
    *timer = (struct timer){event_new(loop->base, source, what, on_timer, timer), fire, context};
    if (timer->event)
        return timer;
    free(timer);
    return NULL;
}

struct timer *timer_new(struct loop *loop, void (*fire)(void *context), void *context)
{
    return make_timer(loop, -1, 0, fire, context);
}

struct timer *timer_on_signal(struct loop *loop, int signal, void (*fire)(void *context),
                              void *context)
{
    struct timer *timer = make_timer(loop, signal, EV_SIGNAL | EV_PERSIST, fire, context);

    if (timer)
        event_add(timer->event, NULL);
    return timer;
}

void timer_start(struct timer *timer, int64_t milliseconds)
{
    int64_t delay = milliseconds > 0 ? milliseconds : 0;
    struct timeval interval = {delay / SECOND, delay % SECOND * 1000};

    event_add(timer->event, &interval);
}

void timer_fire_soon(struct timer *timer)
{
    event_active(timer->event, EV_TIMEOUT, 0);
}

void timer_free(struct timer *timer)
{
    if (timer)
        event_free(timer->event);
    free(timer);
}

static void on_ready(evutil_socket_t descriptor, short what, void *context)
{
    struct watch *watch = context;
    int readable = what & EV_READ ? PSAPD_READABLE : 0;
    int writable = what & EV_WRITE ? PSAPD_WRITABLE : 0;

    (void)descriptor;
    watch->ready(watch->context, readable | writable);
}

struct watch *watch_new(struct loop *loop, int descriptor,
                        void (*ready)(void *context, int readiness), void *context)
{
    struct watch *watch = malloc(sizeof *watch);

    if (!watch)
        return NULL;
    *watch =
        (struct watch){event_new(loop->base, descriptor, 0, on_ready, watch), ready, context, 0};
    if (watch->event)
        return watch;
    free(watch);
    return NULL;
}

void watch_set(struct watch *watch, int readiness)
{
    struct event *event = watch->event;
    int read = readiness & PSAPD_READABLE ? EV_READ : 0;
    int write = readiness & PSAPD_WRITABLE ? EV_WRITE : 0;

    if (readiness == watch->readiness)
        return;
    watch->readiness = readiness;
    event_del(event);
    event_assign(event, event_get_base(event), event_get_fd(event),
                 (short)(read | write | EV_PERSIST), on_ready, watch);
    if (readiness && event_add(event, NULL) < 0)
        log_error("cannot watch descriptor %d: %m", event_get_fd(event));
}

void watch_free(struct watch *watch)
{
    if (watch)
        event_free(watch->event);
    free(watch);
}
