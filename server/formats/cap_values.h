/* The small languages inside CAP's text: polygons, circles and references. For cap.c alone. */
#pragma once

#include "formats/cap.h"

/* Counts one more of the things that CAP_ITEM_LIMIT is about, and says whether to read it. */
bool cap_count_item(struct findings *findings, struct alert *alert);

/* Adds the area's shapes to the alert, once each, though every language repeats them. */
void cap_area_locate(struct findings *findings, const struct cap_area *area, struct alert *alert);

/* Adds to the alert's references. */
void cap_read_references(struct findings *findings, struct span text, struct alert *alert);
