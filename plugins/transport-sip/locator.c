#include "locator.h"

#include <arpa/nameser.h>
#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>

#include "address.h"
#include "common/resolver.h"

enum { MOST_STEPS = 24, SIP_PORT = 5060, SIPS_PORT = 5061 };

enum step_kind { ASK_NAPTR, ASK_SRV, ASK_ADDRESSES, TRY_ADDRESS };

struct step {
    enum step_kind kind;
    char name[NAME_SIZE + 16];
    uint16_t port;
    struct destination destination;
    bool is_guess; /* that any SRV record overrules */
};

struct locator {
    struct resolver *resolver;
    struct hop hop;
    bool is_large;
    bool is_open;                 /* DNS has a say in its ports */
    void (*ready)(void *context); /* NULL once its owner is gone */
    void *context;

    struct step steps[MOST_STEPS];
    size_t count;
    size_t cursor;     /* where the next step is put */
    struct step asked; /* the look-up that is under way */
    bool is_waiting;
    const char *failure;
};

static const struct service {
    enum protocol protocol;
    const char *naptr;
    const char *srv;
} services[] = {
    {TLS, "SIPS+D2T", "_sips._tcp"},
    {TCP, "SIP+D2T", "_sip._tcp"},
    {UDP, "SIP+D2U", "_sip._udp"},
};

/* When there is no room, the last choice goes. */
static void add_step(struct locator *locator, const struct step *step)
{
    struct step *place = locator->steps + locator->cursor;

    if (locator->cursor == MOST_STEPS)
        return;
    locator->count += locator->count < MOST_STEPS;
    locator->cursor++;
    memmove(place + 1, place, (locator->count - locator->cursor) * sizeof *place);
    *place = *step;
}

/* RFC 3261 section 18.1.1: a large request goes by UDP only if TCP cannot be had. */
static void add_address(struct locator *locator, union address address, enum protocol protocol)
{
    if (protocol == UDP && locator->is_large)
        add_step(locator, &(struct step){.kind = TRY_ADDRESS, .destination = {address, TCP}});
    add_step(locator, &(struct step){.kind = TRY_ADDRESS, .destination = {address, protocol}});
}

static void add_question(struct locator *locator, struct step step, const char *name)
{
    snprintf(step.name, sizeof step.name, "%s", name);
    add_step(locator, &step);
}

static void add_host(struct locator *locator)
{
    const struct hop *hop = &locator->hop;
    enum protocol protocol = hop->protocol ? hop->protocol : hop->is_secure ? TLS : UDP;
    uint16_t port = hop->port ? hop->port : protocol == TLS ? SIPS_PORT : SIP_PORT;
    struct step step = {
        .kind = ASK_ADDRESSES, .port = port, .destination.protocol = protocol, .is_guess = true};
    union address address;

    if (address_read(&address, hop->host, port))
        add_address(locator, address, protocol);
    else
        add_question(locator, step, hop->host);
}

static bool suits(const struct hop *hop, const struct service *service)
{
    if (hop->is_secure)
        return service->protocol == TLS;
    return hop->protocol == ANY_PROTOCOL || hop->protocol == service->protocol;
}

static void add_usual_services(struct locator *locator)
{
    for (const struct service *each = services; each < services + COUNT_OF(services); each++) {
        struct step step = {.kind = ASK_SRV, .destination.protocol = each->protocol};

        snprintf(step.name, sizeof step.name, "%s.%s", each->srv, locator->hop.host);
        if (suits(&locator->hop, each))
            add_step(locator, &step);
    }
}

static void end_question(struct locator *locator, int status)
{
    locator->is_waiting = false;
    if (status != ARES_SUCCESS)
        locator->failure = ares_strerror(status);
    if (locator->ready)
        locator->ready(locator->context);
    else
        free(locator);
}

static void add_naptr(struct locator *locator, const struct ares_naptr_reply *record)
{
    for (const struct service *each = services; each < services + COUNT_OF(services); each++) {
        struct step step = {.kind = ASK_SRV, .destination.protocol = each->protocol};

        if (strcasecmp((const char *)record->flags, "s") == 0 &&
            strcasecmp((const char *)record->service, each->naptr) == 0 &&
            suits(&locator->hop, each))
            add_question(locator, step, record->replacement);
    }
}

static void on_naptr(void *context, int status, int timeouts, unsigned char *answer, int size)
{
    struct locator *locator = context;
    struct ares_naptr_reply *records = NULL;

    (void)timeouts;
    if (status == ARES_SUCCESS)
        status = ares_parse_naptr_reply(answer, size, &records);
    for (const struct ares_naptr_reply *each = NULL; (each = naptr_after(records, each));)
        add_naptr(locator, each);
    if (locator->cursor == 0)
        add_usual_services(locator);
    ares_free_data(records);
    end_question(locator, status);
}

/* RFC 2782: of those with the lowest priority, one by lot. A record that was drawn has port 0. */
static struct ares_srv_reply *draw(struct ares_srv_reply *records)
{
    struct ares_srv_reply *drawn = NULL;
    uint32_t total = 0;

    for (struct ares_srv_reply *each = records; each; each = each->next) {
        uint32_t weight = each->weight * 100U + 1;

        if (!each->port || (drawn && each->priority > drawn->priority))
            continue;
        total = drawn && each->priority == drawn->priority ? total + weight : weight;
        if (randombytes_uniform(total) < weight)
            drawn = each;
    }
    return drawn;
}

static void on_srv(void *context, int status, int timeouts, unsigned char *answer, int size)
{
    struct locator *locator = context;
    struct ares_srv_reply *records = NULL;
    struct step step = {.kind = ASK_ADDRESSES, .destination = locator->asked.destination};

    (void)timeouts;
    if (status == ARES_SUCCESS)
        status = ares_parse_srv_reply(answer, size, &records);
    for (struct ares_srv_reply *each; (each = draw(records)); each->port = 0) {
        step.port = each->port;
        if (*each->host)
            add_question(locator, step, each->host);
    }
    if (locator->cursor && locator->steps[locator->count - 1].is_guess)
        locator->count--;
    ares_free_data(records);
    end_question(locator, status);
}

static void on_addresses(void *context, int status, int timeouts, struct ares_addrinfo *found)
{
    struct locator *locator = context;

    (void)timeouts;
    for (const struct ares_addrinfo_node *each = found ? found->nodes : NULL; each;
         each = each->ai_next) {
        union address address = {0};

        memcpy(&address, each->ai_addr, each->ai_addrlen);
        address_set_port(&address, locator->asked.port);
        add_address(locator, address, locator->asked.destination.protocol);
    }
    if (found)
        ares_freeaddrinfo(found);
    end_question(locator, status);
}

struct locator *locator_new(struct resolver *resolver, const struct hop *hop, bool is_large,
                            void (*ready)(void *context), void *context)
{
    struct locator *locator = malloc(sizeof *locator);
    union address address;

    if (!locator)
        return NULL;
    *locator = (struct locator){
        .resolver = resolver,
        .hop = *hop,
        .is_large = is_large,
        .ready = ready,
        .context = context,
    };

    locator->is_open = !hop->port && !address_read(&address, hop->host, 0);
    if (locator->is_open && hop->protocol == ANY_PROTOCOL)
        add_question(locator, (struct step){.kind = ASK_NAPTR}, hop->host);
    else if (locator->is_open)
        add_usual_services(locator);
    add_host(locator);
    return locator;
}

/* c-ares cannot take one question back, so the answer to it frees the locator. */
void locator_free(struct locator *locator)
{
    if (locator && locator->is_waiting)
        locator->ready = NULL;
    else
        free(locator);
}

enum search locator_next(struct locator *locator, struct destination *destination)
{
    const struct step *step = &locator->asked;

    if (locator->is_waiting)
        return SEARCH_WAITING;
    if (locator->count == 0)
        return SEARCH_OVER;
    locator->asked = locator->steps[0];
    locator->cursor = 0;
    memmove(locator->steps, locator->steps + 1, --locator->count * sizeof *locator->steps);

    *destination = step->destination;
    if (step->kind == TRY_ADDRESS)
        return SEARCH_FOUND;
    locator->is_waiting = true;
    if (step->kind == ASK_NAPTR)
        resolver_query(locator->resolver, step->name, ns_t_naptr, on_naptr, locator);
    else if (step->kind == ASK_SRV)
        resolver_query(locator->resolver, step->name, ns_t_srv, on_srv, locator);
    else
        resolver_find_addresses(locator->resolver, step->name, on_addresses, locator);
    return SEARCH_WAITING;
}

bool locator_has_more(const struct locator *locator)
{
    return locator->count > 0;
}

void locator_add_plain(struct locator *locator, union address address)
{
    locator->cursor = locator->count;
    if (locator->is_open && locator->hop.protocol == TLS) {
        locator->hop.protocol = TCP;
        add_usual_services(locator);
        locator->hop.protocol = UDP;
        add_usual_services(locator);
    }
    if (address_port(&address) == SIPS_PORT)
        address_set_port(&address, SIP_PORT);
    add_address(locator, address, TCP);
}

const char *locator_failure(const struct locator *locator)
{
    return locator->failure;
}
