/* What a call's header fields say: the documents they point to, and whom to call back. */
#pragma once

#include "formats/call.h"

/* One value of Call-Info or Geolocation. */
struct pointer {
    enum fetch_purpose purpose;
    const char *data_type; /* for FETCH_DATA */
    const char *uri;
    const char *content_id; /* NULL if the document is not in the body */
};

typedef LIST_OF(struct pointer) pointer_list;

/* In the order of the header fields. Also notes NENA's identifiers on the call. */
pointer_list headers_read_pointers(struct call *call);

/* Adds the addresses in Contact, P-Asserted-Identity and From, in that order. */
void headers_read_callbacks(struct call *call);

void call_add_callback(struct call *call, const char *source, struct span address);
