#include "fit.h"

#include <math.h>

#include "common/place.h"

#define SAME_SHARE 1e-6

static bool includes(const json_t *values, const char *wanted)
{
    for (size_t i = 0; wanted && one_of(values, i); i++) {
        if (strcasecmp(one_of(values, i), wanted) == 0)
            return true;
    }
    return false;
}

static bool serves(const struct district *district, const char *service)
{
    return district->services ? includes(district->services, service)
                              : strcmp(service, ANY_EMERGENCY) == 0;
}

static bool is_better(struct fit a, struct fit b)
{
    if (fabs(a.share - b.share) > SAME_SHARE)
        return a.share > b.share;
    return a.district->size < b.district->size;
}

static void offer(struct fits *fits, struct fit fit)
{
    size_t at = fits->count;

    if (fit.share <= 0)
        return;
    for (; at && is_better(fit, fits->items[at - 1]); at--) {
        if (at < MOST_FITS)
            fits->items[at] = fits->items[at - 1];
    }
    if (at < MOST_FITS)
        fits->items[at] = fit;
    fits->count += fits->count < MOST_FITS;
}

static double fields_matched(json_t *rule, const struct psapd_place *place)
{
    for (void *at = json_object_iter(rule); at; at = json_object_iter_next(rule, at)) {
        if (!includes(json_object_iter_value(at), place_field(place, json_object_iter_key(at))))
            return 0;
    }
    return (double)json_object_size(rule);
}

/* The place, moved east by some degrees. One that encloses nothing is its centre. */
static GEOSGeometry *draw(GEOSContextHandle_t geos, const struct psapd_place *place, double shift)
{
    unsigned count = (unsigned)place->outline_count;
    GEOSCoordSequence *corners = count ? GEOSCoordSeq_create_r(geos, count, 2) : NULL;
    double size = 0;

    for (unsigned i = 0; corners && i < count; i++)
        GEOSCoordSeq_setXY_r(geos, corners, i, place->outline[i].lon + shift,
                             place->outline[i].lat);

    GEOSGeometry *ring = corners ? GEOSGeom_createLinearRing_r(geos, corners) : NULL;
    GEOSGeometry *drawn = ring ? GEOSGeom_createPolygon_r(geos, ring, NULL, 0) : NULL;
    GEOSGeometry *shape = drawn ? GEOSMakeValid_r(geos, drawn) : NULL;
    GEOSGeom_destroy_r(geos, drawn);
    if (shape && GEOSArea_r(geos, shape, &size) && size > 0)
        return shape;
    GEOSGeom_destroy_r(geos, shape);
    return GEOSGeom_createPointFromXY_r(geos, place->centre.lon + shift, place->centre.lat);
}

static double share_within(GEOSContextHandle_t geos, const struct district *district,
                           const GEOSGeometry *shape)
{
    double whole = 0;
    double part = 0;

    if (!shape || !district->area || GEOSPreparedIntersects_r(geos, district->prepared, shape) != 1)
        return 0;
    if (GEOSPreparedCovers_r(geos, district->prepared, shape) == 1)
        return 1;

    GEOSGeometry *common = GEOSIntersection_r(geos, district->area, shape);
    bool is_measured =
        common && GEOSArea_r(geos, common, &part) && GEOSArea_r(geos, shape, &whole) && whole > 0;
    GEOSGeom_destroy_r(geos, common);
    return is_measured ? part / whole : 0;
}

/* Three copies of the shape, since it or a district may lie across the 180th meridian. */
static struct fits fit_shape(const struct districts *districts, const struct psapd_place *place)
{
    GEOSContextHandle_t geos = districts->geos;
    GEOSGeometry *copies[] = {draw(geos, place, -360), draw(geos, place, 0),
                              draw(geos, place, 360)};
    struct fits fits = {0};
    double covered = 0;

    for (size_t i = 0; i < districts->count; i++) {
        struct fit fit = {&districts->items[i], 0};

        for (size_t j = 0; j < COUNT_OF(copies) && serves(fit.district, place->service); j++)
            fit.share = fmin(fit.share + share_within(geos, fit.district, copies[j]), 1);
        covered += fit.share;
        offer(&fits, fit);
    }
    for (size_t j = 0; j < COUNT_OF(copies); j++)
        GEOSGeom_destroy_r(geos, copies[j]);

    /* A neighbour's fire district that is merely touched must not beat the place's own centre. */
    if (covered < 0.5 && strcmp(place->service, ANY_EMERGENCY) != 0)
        fits.count = 0;
    return fits;
}

struct fits fits_find(const struct districts *districts, const struct psapd_place *place)
{
    struct fits fits = {0};

    if (place->civic_count == 0)
        return fit_shape(districts, place);
    for (size_t i = 0; i < districts->count; i++) {
        const struct district *district = &districts->items[i];

        if (serves(district, place->service))
            offer(&fits, (struct fit){district, fields_matched(district->civic, place)});
    }
    return fits;
}
