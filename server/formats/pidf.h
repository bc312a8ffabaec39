/*
 * PIDF-LO (RFC 4119, 5491, 5962 and 7459): every location in a document, wherever it stands, so
 * that a HELD response reads like the presence document inside it.
 */
#pragma once

#include "formats/location.h"
#include "formats/xml.h"

typedef LIST_OF(const struct xml_element *) element_list;

bool pidf_recognise(const struct xml_element *root);

/* Adds to `locations`, and the <provided-by> elements that hold additional data to `providers`. */
void pidf_read(struct findings *findings, const struct xml_element *root, size_t document,
               location_list *locations, element_list *providers);
