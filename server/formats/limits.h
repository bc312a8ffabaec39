/* How much of a call is read. Below these, time and memory grow in step with the call's size. */
#pragma once

#include "base/macros.h"

#define CALL_SIZE_LIMIT MIB /* also after decompression */

enum {
    PART_LIMIT = 64,
    ALERT_LIMIT = 64,
    MIME_DEPTH_LIMIT = 4,
    XML_DEPTH_LIMIT = 64,
    XML_ATTRIBUTE_LIMIT = 256, /* on one element, and namespaces in scope: libxml2 is quadratic */
    CAP_ITEM_LIMIT = 5000, /* info blocks, areas, shapes, resources and references in a request */
    LOCATION_LIMIT = 2000,
    DATA_BLOCK_LIMIT = 64,
    DATA_FIELD_LIMIT = 500,
    REFERENCE_LIMIT = 16, /* documents named by URI */
    URI_SIZE_LIMIT = 2048,
    LABEL_SIZE_LIMIT = 256, /* of a text that is repeated on other things, such as an area's name */
};
