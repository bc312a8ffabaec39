/* The simple types of XML Schema that CAP uses. */
#pragma once

#include "model.h"

/* `text` is the element's own, with any white space around it. */
void value_check(struct review *review, const struct particle *particle, bytes text);

bool is_date_time(bytes text);
bool is_decimal(bytes text);
