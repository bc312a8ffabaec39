/* Makes the documents of a call from an order, as RFC 8876 section 4.2 asks of a sensor. */
#pragma once

#include "psapctl/order.h"

/* Completes its documents, its caller and its service. */
bool sensor_build(struct order *order, struct error *error);

/* The first of that kind that goes by value, or NULL. */
const struct document *sensor_document(const struct order *order, enum document_kind kind);
