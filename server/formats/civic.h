/* Civic addresses: RFC 5139, its forerunner in RFC 4119, and the extensions of RFC 6848. */
#pragma once

#include "base/pair.h"
#include "formats/xml.h"

/* The fields under their registered names; an unknown extension keeps its own. */
pair_list civic_read(struct arena *arena, const struct xml_element *address);

/* One line for display, from the most to the least precise. NULL if there are no fields. */
const char *civic_line(struct arena *arena, const pair_list *civic);

/* Whether two addresses name different buildings. One may say more than the other. */
bool civic_differ(const pair_list *a, const pair_list *b);

/* Whether it names a street or a building, and not only a town or a floor. */
bool civic_finds_a_door(const pair_list *civic);
