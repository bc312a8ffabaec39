/* Alerts that an envelope holds as text: escaped in Atom, or in base64 in EDXL-DE. */
#pragma once

#include "formats/xml.h"

/* The envelope with those alerts as its children, for xml_read(). Empty if it has none. */
struct span envelope_unpack(struct arena *arena, const struct xml_element *root);
