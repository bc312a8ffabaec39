/* route-boundary: routes by the districts of a GeoJSON file. */
#include <stdio.h>

#include "fit.h"

enum { MOST_URIS = 8 };

static const struct psapd_option options[] = {
    {.name = "file",
     .type = PSAPD_PATH,
     .help = "GeoJSON features with the properties uri and, optionally, name, service and civic."},
    {0},
};

static bool configure(const struct psapd_host *host, psapd_plugin *self)
{
    if (!host->option(self, "file"))
        return host->fail(self, "\"file\" must name a GeoJSON file of districts");

    struct districts *districts = districts_read(host, self);
    if (districts) {
        districts_free(host->state(self));
        host->set_state(self, districts);
    }
    return districts != NULL;
}

static void release(const struct psapd_host *host, psapd_plugin *self)
{
    districts_free(host->state(self));
}

static void explain(char *text, size_t size, const struct psapd_place *place, struct fit best)
{
    const struct district *district = best.district;
    const char *name = district->name ? district->name : one_of(district->uris, 0);

    if (place->civic_count)
        snprintf(text, size, "The address fits the rule of %s.", name);
    else if (best.share < 1)
        snprintf(text, size, "%.0f%% of the shape lies in %s.", best.share * 100, name);
    else
        snprintf(text, size, "The place lies in %s.", name);
}

static void route(const struct psapd_host *host, psapd_plugin *self,
                  const struct psapd_place *place, void *token)
{
    struct fits fits = fits_find(host->state(self), place);
    const char *uris[MOST_URIS];
    char detail[400] = "No district holds the place.";
    struct psapd_route found = {.size = sizeof found, .uris = uris, .detail = detail};

    for (size_t i = 0; i < fits.count; i++) {
        const json_t *given = fits.items[i].district->uris;

        for (size_t j = 0; one_of(given, j) && found.uri_count < MOST_URIS; j++)
            uris[found.uri_count++] = one_of(given, j);
    }
    if (fits.count) {
        found.name = fits.items[0].district->name;
        explain(detail, sizeof detail, place, fits.items[0]);
    }
    host->routed(self, token, &found);
}

static const struct psapd_router router = {.size = sizeof router, .route = route};

PSAPD_PLUGIN(.name = "route-boundary", .summary = "Routes calls by the districts of a map.",
             .options = options, .configure = configure, .reconfigure = configure,
             .release = release, .router = &router);
