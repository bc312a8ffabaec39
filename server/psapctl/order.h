/* What psapctl send is asked to do, read from its flags. */
#pragma once

#include "formats/cap_writer.h"
#include "formats/document.h"
#include "psapctl/bench.h"
#include "psapctl/place_flags.h"

struct order {
    struct arena *arena;
    struct test_bench *bench; /* which takes the transport's options */
    const char *to;
    const char *from;
    const char *service;
    const char *user;
    const char *password;
    const char *print; /* "alert" or "location" */
    const char *alert_uri;
    const char *location_uri;
    double timeout;
    bool is_test;
    bool wants_area;
    bool wants_help;

    struct place_flags place;
    struct alert_draft alert;
    const char *alert_flag; /* the first that describes an alert, or NULL */
    document_list documents;
};

extern const char order_usage[];

bool order_read(struct order *order, int argc, char **argv, struct error *error);
