/*
 * Rewrites damaged XML as well-formed XML that says as much as can be known. libxml2's own recovery
 * drops text and misplaces elements after the first fault. For xml.c and xml_tree.c alone.
 */
#pragma once

#include "base/arena.h"

/* Processing instructions that stand before an end tag which the original lacked. */
#define XML_MEND_UNCLOSED "unclosed"
#define XML_MEND_CUT_OFF "cut-off"

/* `markup` is UTF-8 and begins with a start tag. */
struct span xml_mend(struct arena *arena, struct span markup);

bool xml_starts_element(struct span text);

/* Passes a comment or a processing instruction at the front, and says whether there was one. */
bool xml_skip_aside(struct span *text);
