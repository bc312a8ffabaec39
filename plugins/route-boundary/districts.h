/* The districts of a GeoJSON file: who serves each, and its area or its civic rule. */
#pragma once

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>
#include <jansson.h>

#include "common/bytes.h"

#define ANY_EMERGENCY "urn:service:sos"

/* Its JSON belongs to the file's. */
struct district {
    const char *name;
    const json_t *uris;     /* a string, or an array of them */
    const json_t *services; /* the same, or NULL for ANY_EMERGENCY */
    json_t *civic;          /* or NULL */
    GEOSGeometry *area;     /* or NULL */
    const GEOSPreparedGeometry *prepared;
    double size;
};

struct districts {
    GEOSContextHandle_t geos;
    json_t *file;
    size_t count;
    struct district items[];
};

/* NULL, having called the host's `fail`. */
struct districts *districts_read(const struct psapd_host *host, psapd_plugin *self);
void districts_free(struct districts *districts);

/* Of a string or an array of them; NULL after the last. */
const char *one_of(const json_t *values, size_t index);
