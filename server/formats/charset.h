/*
 * Works out what encoding a document is really in. The bytes outrank any label, since labels are
 * often wrong and valid UTF-8 is almost never an accident.
 */
#pragma once

#include "formats/findings.h"

/*
 * Returns valid UTF-8 without a byte-order mark; it may point into `bytes`. `label` is the MIME
 * charset or NULL, and an XML declaration is consulted after it. `name` begins the findings.
 */
struct span charset_decode(struct findings *findings, const char *name, struct span bytes,
                           const char *label);
