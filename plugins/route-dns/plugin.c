/*
 * route-dns: routes a civic address by NAPTR records, as section 6.2 of
 * draft-schulzrinne-sipping-emergency-arch-02 has it.
 */
#include <arpa/nameser.h>
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/place.h"
#include "common/resolver.h"

enum { MOST_URIS = 8, LABEL_LIMIT = 63, NAME_LIMIT = 253, STRING_SIZE = 256 };

static const struct psapd_option options[] = {
    {.name = "zone", .fallback = "sos.arpa", .help = "The domain under which places are named."},
    RESOLVER_OPTION,
    {0},
};

struct lookup {
    const struct psapd_host *host;
    psapd_plugin *self;
    void *token;
    const char *service; /* "" for any emergency, or such as ".fire" */
    char names[NAME_LIMIT + 1];
    const char *name; /* the end of `names` that is being asked for */
    size_t levels;    /* its labels before the zone */
};

/* "Fort Lee" is fort_lee, and "St. Louis" st_louis. */
static bool add_label(struct lookup *lookup, const char *value)
{
    char label[LABEL_LIMIT + 2];
    size_t size = 0;

    for (const unsigned char *c = (const unsigned char *)value; *c && size <= LABEL_LIMIT; c++) {
        if (*c == ' ')
            label[size++] = '_';
        else if (isalnum(*c) || *c == '-' || *c >= 0x80)
            label[size++] = (char)tolower(*c);
    }
    if (size == 0 || size > LABEL_LIMIT || size + 1 + strlen(lookup->names) > NAME_LIMIT)
        return false;
    label[size++] = '.';
    memmove(lookup->names + size, lookup->names, strlen(lookup->names) + 1);
    memcpy(lookup->names, label, size);
    lookup->levels++;
    return true;
}

static void name_place(struct lookup *lookup, const struct psapd_place *place)
{
    static const char *const levels[] = {"country", "A1", "A2", "A3", "A4", "A5", "A6"};

    snprintf(lookup->names, sizeof lookup->names, "%s", lookup->host->option(lookup->self, "zone"));
    lookup->name = lookup->names;
    for (size_t i = 0; i < COUNT_OF(levels) && place_field(place, "country"); i++) {
        const char *value = place_field(place, levels[i]);

        if (value && !add_label(lookup, value))
            break;
    }
}

static void finish(struct lookup *lookup, struct psapd_route route)
{
    route.size = sizeof route;
    lookup->host->routed(lookup->self, lookup->token, &route);
    free(lookup);
}

/* "SOS" is any emergency, and "SOS+fire" one service. */
static bool offers(const struct ares_naptr_reply *record, const char *service)
{
    const char *offered = (const char *)record->service;

    if (strncasecmp(offered, "SOS", 3) != 0)
        return false;
    if (!*service)
        return !offered[3];
    return offered[3] == '+' && strcasecmp(offered + 4, service + 1) == 0;
}

static bool finish_with(struct lookup *lookup, const struct ares_naptr_reply *records)
{
    char texts[MOST_URIS][STRING_SIZE];
    const char *uris[MOST_URIS];
    char detail[2 * STRING_SIZE];
    size_t count = 0;

    for (const struct ares_naptr_reply *each = NULL;
         count < MOST_URIS && (each = naptr_after(records, each));) {
        bytes uri = naptr_uri(each);

        snprintf(texts[count], sizeof texts[count], "%.*s", BYTES_ARGS(uri));
        uris[count] = texts[count];
        count += uri.size && offers(each, lookup->service);
    }
    snprintf(detail, sizeof detail, "%s has a record for it.", lookup->name);
    if (count)
        finish(lookup, (struct psapd_route){.uris = uris, .uri_count = count, .detail = detail});
    return count > 0;
}

static void on_answer(void *context, int status, int timeouts, unsigned char *answer, int size)
{
    struct lookup *lookup = context;
    struct ares_naptr_reply *records = NULL;
    char detail[2 * STRING_SIZE];

    (void)timeouts;
    if (status == ARES_SUCCESS)
        status = ares_parse_naptr_reply(answer, size, &records);

    bool is_found = finish_with(lookup, records);
    ares_free_data(records);
    if (is_found)
        return;
    if (status != ARES_SUCCESS && status != ARES_ENOTFOUND && status != ARES_ENODATA) {
        snprintf(detail, sizeof detail, "%s: %s.", lookup->name, ares_strerror(status));
        finish(lookup, (struct psapd_route){.failed = true, .detail = detail});
    } else if (--lookup->levels == 0) {
        snprintf(detail, sizeof detail, "There is no record from %s upward.", lookup->names);
        finish(lookup, (struct psapd_route){.detail = detail});
    } else {
        lookup->name = strchr(lookup->name, '.') + 1;
        resolver_query(lookup->host->state(lookup->self), lookup->name, ns_t_naptr, on_answer,
                       lookup);
    }
}

static void route(const struct psapd_host *host, psapd_plugin *self,
                  const struct psapd_place *place, void *token)
{
    static const char sos[] = "urn:service:sos";
    struct lookup *lookup = malloc(sizeof *lookup);

    if (!lookup) {
        host->routed(self, token,
                     &(struct psapd_route){sizeof(struct psapd_route), .failed = true});
        return;
    }
    *lookup = (struct lookup){host, self, token, .service = place->service + strlen(sos)};
    if (strncmp(place->service, sos, strlen(sos)) == 0)
        name_place(lookup, place);
    if (lookup->levels)
        resolver_query(host->state(self), lookup->name, ns_t_naptr, on_answer, lookup);
    else
        finish(lookup, (struct psapd_route){
                           .detail = "It knows only emergencies at an address with a country."});
}

static bool configure(const struct psapd_host *host, psapd_plugin *self)
{
    bytes zone = bytes_of(host->option(self, "zone"));

    if (zone.size == 0 || zone.size > NAME_LIMIT / 2 ||
        bytes_run(zone, LETTERS DIGITS ".-_") < zone.size)
        return host->fail(self, "\"zone\" must be a domain name, such as sos.arpa");
    return true;
}

static bool start(const struct psapd_host *host, psapd_plugin *self)
{
    host->set_state(self, resolver_new(host, self));
    return host->state(self) || host->fail(self, "cannot set up DNS");
}

static void release(const struct psapd_host *host, psapd_plugin *self)
{
    resolver_free(host->state(self));
}

static const struct psapd_router router = {.size = sizeof router, .route = route};

PSAPD_PLUGIN(.name = "route-dns", .summary = "Routes civic addresses by NAPTR records in DNS.",
             .options = options, .configure = configure, .start = start, .release = release,
             .router = &router);
