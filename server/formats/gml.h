/* The eight geodetic shapes of RFC 5491, with their units and reference systems. */
#pragma once

#include "formats/location.h"
#include "formats/xml.h"

bool gml_is_shape(const struct xml_element *element);

/* Fills in the shape for location_add(). False, with a finding, if it has no readable position. */
bool gml_read_shape(struct findings *findings, const struct xml_element *element,
                    struct location *location);
