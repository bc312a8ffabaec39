#include "common/resolver.h"

#include <arpa/nameser.h>
#include <stdio.h>
#include <stdlib.h>

enum { FIRST_TIMEOUT = 700, TRIES = 2 };

struct dns_socket {
    struct resolver *resolver;
    int descriptor;
    psapd_watch *watch;
    struct dns_socket *next;
};

struct resolver {
    const struct psapd_host *host;
    psapd_plugin *self;
    ares_channel channel;
    psapd_timer *timer;
    struct dns_socket *sockets;
};

static void await_timeout(struct resolver *resolver)
{
    struct timeval left;

    if (ares_timeout(resolver->channel, NULL, &left))
        resolver->host->timer_start(resolver->timer, left.tv_sec * 1000 + left.tv_usec / 1000 + 1);
}

static void on_timeout(void *context)
{
    struct resolver *resolver = context;

    ares_process_fd(resolver->channel, ARES_SOCKET_BAD, ARES_SOCKET_BAD);
    await_timeout(resolver);
}

static void on_ready(void *context, int readiness)
{
    const struct dns_socket *socket = context;
    struct resolver *resolver = socket->resolver;

    ares_process_fd(resolver->channel,
                    readiness & PSAPD_READABLE ? socket->descriptor : ARES_SOCKET_BAD,
                    readiness & PSAPD_WRITABLE ? socket->descriptor : ARES_SOCKET_BAD);
    await_timeout(resolver);
}

static struct dns_socket *new_socket(struct resolver *resolver, int descriptor)
{
    struct dns_socket *socket = malloc(sizeof *socket);

    if (!socket)
        return NULL;
    *socket = (struct dns_socket){resolver, descriptor, NULL, NULL};
    socket->watch = resolver->host->watch_new(resolver->self, descriptor, on_ready, socket);
    return socket;
}

/* A query whose socket cannot be watched times out. */
static void on_socket_change(void *context, ares_socket_t descriptor, int reads, int writes)
{
    struct resolver *resolver = context;
    struct dns_socket **place = &resolver->sockets;
    int readiness = (reads ? PSAPD_READABLE : 0) | (writes ? PSAPD_WRITABLE : 0);

    while (*place && (*place)->descriptor != descriptor)
        place = &(*place)->next;
    if (!*place && readiness)
        *place = new_socket(resolver, descriptor);

    struct dns_socket *socket = *place;
    if (socket && !readiness) {
        *place = socket->next;
        resolver->host->watch_free(socket->watch);
        free(socket);
    } else if (socket && socket->watch) {
        resolver->host->watch_set(socket->watch, readiness);
    }
}

static bool choose_servers(struct resolver *resolver)
{
    char *list = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&list, &size);
    const char *server;

    if (!stream)
        return false;
    for (size_t i = 0; (server = resolver->host->option_item(resolver->self, "dns_servers", i));
         i++)
        fprintf(stream, "%s%s", i ? "," : "", server);

    bool is_chosen = fclose(stream) == 0 &&
                     (!size || ares_set_servers_ports_csv(resolver->channel, list) == ARES_SUCCESS);
    free(list);
    return is_chosen;
}

struct resolver *resolver_new(const struct psapd_host *host, psapd_plugin *self)
{
    struct resolver *resolver = calloc(1, sizeof *resolver);
    struct ares_options options = {
        .flags = ARES_FLAG_NOSEARCH,
        .timeout = FIRST_TIMEOUT,
        .tries = TRIES,
        .sock_state_cb = on_socket_change,
        .sock_state_cb_data = resolver,
    };
    int given = ARES_OPT_FLAGS | ARES_OPT_TIMEOUTMS | ARES_OPT_TRIES | ARES_OPT_SOCK_STATE_CB;

    if (!resolver)
        return NULL;
    resolver->host = host;
    resolver->self = self;
    resolver->timer = host->timer_new(self, on_timeout, resolver);
    if (resolver->timer && ares_init_options(&resolver->channel, &options, given) == ARES_SUCCESS &&
        choose_servers(resolver))
        return resolver;
    resolver_free(resolver);
    return NULL;
}

void resolver_free(struct resolver *resolver)
{
    if (!resolver)
        return;
    if (resolver->channel)
        ares_destroy(resolver->channel);
    resolver->host->timer_free(resolver->timer);
    free(resolver);
}

void resolver_query(struct resolver *resolver, const char *name, int type, ares_callback done,
                    void *context)
{
    ares_query(resolver->channel, name, ns_c_in, type, done, context);
    await_timeout(resolver);
}

void resolver_find_addresses(struct resolver *resolver, const char *name,
                             ares_addrinfo_callback done, void *context)
{
    const struct ares_addrinfo_hints hints = {.ai_family = AF_UNSPEC};

    ares_getaddrinfo(resolver->channel, name, NULL, &hints, done, context);
    await_timeout(resolver);
}

/* Equal records keep the order of their addresses, which is all that tells them apart. */
static bool precedes(const struct ares_naptr_reply *a, const struct ares_naptr_reply *b)
{
    if (a->order != b->order)
        return a->order < b->order;
    if (a->preference != b->preference)
        return a->preference < b->preference;
    return (uintptr_t)a < (uintptr_t)b;
}

const struct ares_naptr_reply *naptr_after(const struct ares_naptr_reply *records,
                                           const struct ares_naptr_reply *previous)
{
    const struct ares_naptr_reply *best = NULL;

    for (const struct ares_naptr_reply *each = records; each; each = each->next) {
        if ((!previous || precedes(previous, each)) && (!best || precedes(each, best)))
            best = each;
    }
    return best;
}

bytes naptr_uri(const struct ares_naptr_reply *record)
{
    bytes rest = bytes_of((const char *)record->regexp);
    char delimiter = *rest.data;

    if (!delimiter || strcasecmp((const char *)record->flags, "u") != 0)
        return bytes_of("");
    rest = bytes_after(rest, 1);

    bytes pattern = bytes_take(&rest, delimiter);
    size_t wildcards = bytes_run(pattern, "^.*$");

    /* The emergency architecture draft leaves out the delimiter after the pattern. */
    if (!bytes_contain(rest, delimiter))
        return bytes_after(pattern, wildcards);
    return wildcards == pattern.size ? bytes_take(&rest, delimiter) : bytes_of("");
}
