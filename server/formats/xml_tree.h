/* Builds the tree of formats/xml.h from libxml2's SAX events. For xml.c alone. */
#pragma once

#include "formats/xml.h"

enum xml_tree_mode {
    XML_TREE_STRICT,
    XML_TREE_LAX,    /* a reference to an unknown entity stays as text */
    XML_TREE_MENDED, /* the text comes from xml_mend(), and errors are passed over */
};

struct xml_tree {
    struct xml_element *root;
    size_t size; /* of the text up to the end of the root */
    const char *error;
    int error_line;
    const char *undeclared_prefix;
    bool over_limit;
};

/* `markup` is UTF-8 and begins with the root element's start tag. */
struct xml_tree xml_tree_build(struct arena *arena, struct span markup, enum xml_tree_mode mode);
