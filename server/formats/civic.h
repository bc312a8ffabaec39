/* Civic addresses: RFC 5139, its forerunner in RFC 4119, and the extensions of RFC 6848. */
#pragma once

#include "base/emit.h"
#include "base/error.h"
#include "base/pair.h"
#include "formats/xml.h"

/* The fields under their registered names; an unknown extension keeps its own. */
pair_list civic_read(struct arena *arena, const struct xml_element *address);

#define CIVIC_NAMESPACE "urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr"

/* Adds a field that a person gave, under its registered name. */
bool civic_set(pair_list *civic, struct arena *arena, struct pair field, struct error *error);

/* The same for an object of them. Null empties the address, and NULL leaves it. */
bool civic_from_json(pair_list *civic, struct arena *arena, json_t *object, struct error *error);

/* The registered fields, in the order of the schema. RFC 6848's extensions come last. */
pair_list civic_in_order(struct arena *arena, const pair_list *civic);
bool civic_is_extension(const char *name);

/* One line for display, from the most to the least precise. NULL if there are no fields. */
const char *civic_line(struct arena *arena, const pair_list *civic);

/* Whether two addresses name different buildings. One may say more than the other. */
bool civic_differ(const pair_list *a, const pair_list *b);

/* Whether it names a street or a building, and not only a town or a floor. */
bool civic_finds_a_door(const pair_list *civic);

/* The member "civic", which is null without fields. */
void emit_civic(struct emitter *out, const pair_list *civic);
