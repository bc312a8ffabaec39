/* The small languages inside CAP's text: polygons, circles and references. For cap.c alone. */
#pragma once

#include "formats/cap.h"

/* Adds the area's shapes to `locations`, once each, though every language repeats them. */
void cap_area_locate(struct findings *findings, const struct cap_area *area,
                     location_list *locations);

/* Adds to the alert's references. */
void cap_read_references(struct arena *arena, struct span text, struct alert *alert);
