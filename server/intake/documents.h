/* Fetched documents as parts of a call. For any thread. */
#pragma once

#include "intake/parts.h"

/* NULL if the document is what it was fetched for; else why it is of no use. */
const char *document_fault(struct arena *arena, const struct fetch *fetch);

/*
 * The body's parts with the call's documents. A fetched location comes first, as the latest word on
 * where the sender is. Alerts come last and in the order of their arrival, so that each keeps its
 * place among the request's calls however many follow.
 */
part_list documents_join(struct call *call, const part_list *body_parts);
